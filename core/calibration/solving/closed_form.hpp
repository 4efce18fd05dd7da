#pragma once

#include "mount_model.hpp"

namespace plumbline {

/// The mount without iteration, for any mount and for planar motion, counting each motion by its weight.
/// With `free_scale` the ratio of the two recordings' units is solved for too.
MountEstimate closed_form(std::span<const PairedMove> motions, bool free_scale);

/// The translation (Eq. 6), and the scale if it is free, that go best with a rotation.
MountEstimate with_translation(std::span<const PairedMove> motions, const Quaternion& rotation,
                               bool free_scale);

}  // namespace plumbline
