#pragma once

#include <functional>

#include "convention_check.hpp"

// Where several readings of the files fit alike, the user gets each with its mount.

namespace plumbline {

/// Solves the same files in another reading.
using Rereader = std::function<CalibrationSummary(const Readings&)>;

/// The translation and the quaternion, for a message.
std::string mount_in_words(const Pose& head_from_device);

/// The calibration in the likeliest reading, with a warning that names it and the others. Throws Unsolvable,
/// with each reading and its mount, if none is the likeliest.
CalibrationSummary settle(const Misreading& misreading, const Readings& given, const Rereader& solve);

/// Adds the mounts with either file inverted, and a warning, if the poses are too few to rule them out.
void offer_untested_inversions(const Evidence& evidence, const Readings& given, const Rereader& solve,
                               Calibration& calibration);
/// Adds the mount with both files inverted, and a warning, if its length is the likelier one.
void offer_shorter_mount(const Evidence& evidence, const Readings& given, const Rereader& solve,
                         Calibration& calibration);

}  // namespace plumbline
