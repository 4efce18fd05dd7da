#pragma once

#include <array>
#include <span>

#include "engine/scenario.hpp"

// What is needed to set our results beside those of Ishikawa et al.

namespace plumbline {

/// The share of means of five consecutive values that lie below a figure, in percent.
double percentile_among_means_of_five(std::span<const double> values, double figure);

/// Whether one kind of motion constrains tx, ty, tz, roll, pitch and yaw.
struct MotionConstraints {
  std::string motion;
  std::array<bool, 6> constrained{};
};

/// Fig. 4, found by simulating each kind of motion with noise and analysing what was measured.
std::vector<MotionConstraints> constraints_by_motion(std::uint64_t seed);

/// The mount of Table III, as settings for a scenario.
std::vector<std::string> table_three_mount();

/// A calibration scenario's estimates over several trials, each as x, y, z, the angle, and the axis's x, y
/// and z.
std::vector<std::array<double, 7>> estimated_mounts(const Scenario& scenario, std::uint64_t seed, int trials);

}  // namespace plumbline
