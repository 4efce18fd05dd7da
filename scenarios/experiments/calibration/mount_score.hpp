#pragma once

#include <optional>

#include "engine/experiment.hpp"
#include "estimates.hpp"
#include "plumbline/calibration.hpp"

// How any calibration experiment scores, shows and exports an estimate of the mount.

namespace plumbline {

/// The errors of the position and of two axes, then an experiment's own metrics, then the coverage.
std::vector<Metric> mount_metrics(const std::vector<Metric>& own = {});
/// In the order of mount_metrics(). A motion that leaves a direction undetermined is a failure.
Outcome mount_outcome(const CalibrationSummary& summary, const Pose& true_head_from_device,
                      const std::vector<double>& own = {});

/// Whether the truth lies in the ellipsoid that the covariance gives 95 %. A held translation is no estimate,
/// so the test is of the other directions, given its true value. There is no answer without a covariance, nor
/// with a held rotation, whose effect on the rest is far from linear.
std::optional<bool> inside_95_region(const Calibration& calibration, const Pose& true_head_from_device);

/// The error along and about each axis, with its 3-sigma bounds.
std::vector<Signal> mount_signals(const CalibrationSummary& summary, const Pose& true_head_from_device);
/// Marks the estimate, and adds a sentence to the status.
void draw_mount(const CalibrationSummary& summary, const Pose& true_head_from_device, Scene& scene);
/// The position and the rotation by axis, in the head frame. An axis that is mostly held has no value.
std::vector<Estimate> mount_estimates(const CalibrationSummary& summary, const Pose& true_head_from_device);
/// What `plumbline calibrate` reads, what it would write, and the estimates beside the truth.
OutputFiles calibration_files(const CalibrationData& data, const CalibrationSummary& summary,
                              const std::vector<Estimate>& estimates);

}  // namespace plumbline
