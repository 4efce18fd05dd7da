#include "mount_score.hpp"

#include <Eigen/Cholesky>
#include <array>

#include "geometry/algebra.hpp"
#include "geometry/rotation.hpp"
#include "io/recordings/calibration_file.hpp"
#include "io/recordings/recordings.hpp"

namespace plumbline {
namespace {

/// In the order and the sense of Calibration::covariance.
Vector6 error_of(const Calibration& calibration, const Pose& truth) {
  Vector6 error;
  error << truth.translation - calibration.head_from_device.translation,
      rotation_log(truth.rotation * calibration.head_from_device.rotation.conjugate());
  return error;
}

/// Null unless every direction is determined.
const Calibration* whole_calibration(const CalibrationSummary& summary) {
  return summary.calibration && summary.calibration->unobservable.empty() ? &*summary.calibration : nullptr;
}

}  // namespace

std::vector<Metric> mount_metrics(const std::vector<Metric>& own) {
  std::vector<Metric> metrics{{"position_error_m"}, {"x_axis_error_rad"}, {"y_axis_error_rad"}};
  metrics.insert(metrics.end(), own.begin(), own.end());
  metrics.push_back({.name = "inside_95_region", .is_success = true});
  return metrics;
}

Outcome mount_outcome(const CalibrationSummary& summary, const Pose& true_head_from_device,
                      const std::vector<double>& own) {
  if (!summary.calibration) return {.failure = summary.failure};
  const Calibration& calibration = *summary.calibration;
  // A held direction's error is as large as the mount happens to be, which measures nothing.
  if (!calibration.unobservable.empty()) {
    return {.failure = calibration.warnings.empty() ? "The motion leaves a direction undetermined."
                                                    : calibration.warnings.front()};
  }
  const Pose& estimate = calibration.head_from_device;
  const auto axis_error = [&](const Vector3& axis) {
    return angle_between(true_head_from_device.rotation * axis, estimate.rotation * axis);
  };
  Outcome outcome{{(true_head_from_device.translation - estimate.translation).norm(),
                   axis_error(Vector3::UnitX()), axis_error(Vector3::UnitY())}};
  outcome.metrics.insert(outcome.metrics.end(), own.begin(), own.end());
  const std::optional<bool> inside = inside_95_region(calibration, true_head_from_device);
  outcome.metrics.push_back(inside ? static_cast<double>(*inside) : NAN);
  return outcome;
}

std::optional<bool> inside_95_region(const Calibration& calibration, const Pose& true_head_from_device) {
  // The 95 % points of chi-square, with 6 degrees of freedom less one for each held translation.
  constexpr std::array kLimits{12.5916, 11.0705, 9.4877, 7.8147};
  const std::vector<MountDirection>& held = calibration.unobservable;
  const Eigen::LLT<Matrix6> factors(calibration.covariance);
  if (factors.info() != Eigen::Success || !calibration.covariance.allFinite() ||
      held.size() >= kLimits.size() ||
      std::ranges::count(held, MountDirection::Kind::kRotation, &MountDirection::kind) > 0)
    return std::nullopt;
  const Vector6 error = error_of(calibration, true_head_from_device);
  double chi_square = error.dot(factors.solve(error));
  if (!held.empty()) {
    // Less the held directions' own share, it is that of the others given them.
    Matrix3 along = Matrix3::Zero();
    for (int i = 0; i < std::ssize(held); ++i) along.row(i) = held[i].direction;
    const Vector3 held_error = along * error.head<3>();
    const Matrix3 held_covariance = along * calibration.covariance.topLeftCorner<3, 3>() * along.transpose();
    chi_square -= held_error.dot(Vector3(solve_symmetric(held_covariance, held_error)));
  }
  return chi_square <= kLimits[held.size()];
}

std::vector<Signal> mount_signals(const CalibrationSummary& summary, const Pose& true_head_from_device) {
  Vector6 error = Vector6::Constant(NAN);
  Vector6 bound = Vector6::Constant(NAN);
  if (const Calibration* calibration = whole_calibration(summary)) {
    error = error_of(*calibration, true_head_from_device);
    if (!calibration->covariance.isZero(0)) bound = 3 * calibration->covariance.diagonal().cwiseSqrt();
  }
  std::vector<Signal> signals;
  for (int i = 0; i < 6; ++i) {
    const char* panel =
        i < 3 ? "Position error, dashed 3 sigma [mm]" : "Rotation error, dashed 3 sigma [mrad]";
    const std::string axis(1, "xyz"[i % 3]);
    const Color color = kAxisColors[i % 3];
    signals.push_back({panel, axis, 1000 * error[i], color});
    signals.push_back({panel, axis + " +3 sigma", 1000 * bound[i], color, true});
    signals.push_back({panel, axis + " -3 sigma", -1000 * bound[i], color, true});
  }
  return signals;
}

void draw_mount(const CalibrationSummary& summary, const Pose& true_head_from_device, Scene& scene) {
  const Calibration* calibration = whole_calibration(summary);
  if (calibration == nullptr) {
    scene.status += "The motion does not determine the mount yet.";
    return;
  }
  // Errors of millimetres would not show at the robot's size.
  constexpr double kEnlarged = 5;
  const Pose world_from_head = scene.world_from_device * true_head_from_device.inverse();
  const Matrix3 axes = three_sigma_axes(calibration->covariance.topLeftCorner<3, 3>());
  scene.marks.push_back(
      {"estimated mount", Mark::Kind::kAxes,
       world_from_head * interpolate(true_head_from_device, calibration->head_from_device, kEnlarged),
       Color::kBlue, kEnlarged * (world_from_head.rotation * axes)});
  scene.status += "The estimate's error and its 3-sigma ellipsoid are drawn 5 times their size.";
}

std::vector<Estimate> mount_estimates(const CalibrationSummary& summary, const Pose& true_head_from_device) {
  if (!summary.calibration) return {};
  const Calibration& calibration = *summary.calibration;
  const Vector3 true_turn = rotation_log(true_head_from_device.rotation);
  Vector3 turn = rotation_log(calibration.head_from_device.rotation);
  // Near a half turn, the same rotation can be written about the opposite axis.
  if ((turn - true_turn).norm() > kPi) turn -= 2 * kPi * turn.normalized();
  Vector6 truth;
  truth << true_head_from_device.translation, true_turn;
  Vector6 value;
  value << calibration.head_from_device.translation, turn;
  Vector6 held = Vector6::Zero();  // The share of each axis that lies in the held directions.
  for (const MountDirection& direction : calibration.unobservable)
    held.segment<3>(direction.kind == MountDirection::Kind::kRotation ? 3 : 0) +=
        direction.direction.cwiseAbs2();
  const Vector6 error = -error_of(calibration, true_head_from_device);
  std::vector<Estimate> estimates;
  for (int i = 0; i < 6; ++i) {
    Estimate& estimate = estimates.emplace_back(Estimate{
        std::string(i < 3 ? "position " : "rotation ") + "xyz"[i % 3], i < 3 ? "m" : "rad", truth[i]});
    if (held[i] > 0.5) continue;
    estimate.value = value[i];
    estimate.error = error[i];
    if (!calibration.covariance.isZero(0)) estimate.sigma = std::sqrt(calibration.covariance(i, i));
  }
  return estimates;
}

OutputFiles calibration_files(const CalibrationData& data, const CalibrationSummary& summary,
                              const std::vector<Estimate>& estimates) {
  OutputFiles files{{"robot.tum", format_poses(data.world_from_head)},
                    {"device.tum", format_poses(data.map_from_device)}};
  if (!data.floor.empty()) files.push_back({"floor.txt", format_floor_readings(data.floor)});
  if (summary.calibration) files.push_back({"calibration.json", calibration_json(*summary.calibration)});
  if (!estimates.empty()) files.push_back(estimates_file(estimates));
  return files;
}

}  // namespace plumbline
