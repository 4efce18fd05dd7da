#pragma once

#include "mount_model.hpp"

namespace plumbline {

/// The unit axis of the device's turn.
Vector3 device_axis(const PairedMove& motion);

/// The 12 varying entries of AX - XB for each motion.
void hand_eye_rows(std::span<const PairedMove> motions, const MountEstimate& estimate, Rows& rows);

/// f2 = h + n . R^T (b - t), with n up and b the vector from the head to the foot.
double paper_floor_error(const FloorSight& sight, const Pose& mount);

/// f1 and f3 are lengths of cross products, so their three components have the same sum of squares.
void horizontal_rows(const Evidence& evidence, std::span<const PairedMove> turns, const Pose& mount,
                     Rows& rows);

}  // namespace plumbline
