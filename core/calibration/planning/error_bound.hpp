#pragma once

#include "plumbline/calibration_plan.hpp"

namespace plumbline {

/// The Cramer-Rao bound on the mount's covariance, under the conditions of predict_error().
std::optional<Matrix6> covariance_bound(const std::vector<Pose>& world_from_head,
                                        const Pose& head_from_device, const DeviceNoise& noise,
                                        int floor_readings);

}  // namespace plumbline
