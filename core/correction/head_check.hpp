#pragma once

#include "replay.hpp"

namespace plumbline {

enum class HeadReading { kFirst, kSecond };

/// Which of two readings of foot_from_head keeps the foot level and at one height, given the device's poses
/// and the time offset of `log`. The first if they are the same, and nothing if the motion cannot tell.
std::optional<HeadReading> likelier_head(const Trajectory& first, const Trajectory& second,
                                         const LocalizerLog& log, const Pose& head_from_device);

}  // namespace plumbline
