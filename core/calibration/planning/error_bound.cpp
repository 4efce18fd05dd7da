#include "error_bound.hpp"

#include "calibration/solving/chain_fit.hpp"
#include "geometry/algebra.hpp"

namespace plumbline {
namespace {

/// The mean length of a Gaussian vector with this covariance, from
/// E|x| = 1 / (2 sqrt(pi)) * integral of (1 - E exp(-u |x|^2)) u^(-3/2) du, summed over log u.
double mean_length(const Matrix3& covariance) {
  const double total = covariance.trace();
  if (!(total > 0)) return 0;
  const Vector3 shares = symmetric_spectrum(covariance / total).values.cwiseMax(0);
  constexpr double kStep = 0.5;
  double sum = 0;
  for (int i = -50; i <= 60; ++i) {
    const double u = std::exp(kStep * i);
    sum += (1 - 1 / std::sqrt((1 + 2 * u * shares.array()).prod())) / std::sqrt(u);
  }
  return sum * kStep * std::sqrt(total / (4 * kPi));
}

}  // namespace

std::optional<Matrix6> covariance_bound(const std::vector<Pose>& world_from_head,
                                        const Pose& head_from_device, const DeviceNoise& noise,
                                        int floor_readings) {
  CalibrationData exact;
  for (const Pose& pose : world_from_head) {
    const auto time = static_cast<double>(exact.world_from_head.size());
    exact.world_from_head.push_back({time, pose});
    exact.map_from_device.push_back({time, pose * head_from_device});
    if (floor_readings > 0) exact.floor.push_back({time});
  }
  const Evidence evidence = evidence_at_rest(exact);
  const Observability observability = find_observability(evidence.motions, evidence.floor, kLeastNoise);
  if (!observability.hidden.empty()) return std::nullopt;
  ParameterMatrix free = observability.free_mount();
  free(kScale, kScale) = free(kTurnScale, kTurnScale) = observability.turn_axes < 2 ? 1 : 0;

  const MountEstimate estimate{head_from_device};
  Rows rows;
  linearize(evidence.motions, evidence.floor, estimate, rows, kPriorRows);
  const auto at_least = [](double sigma) { return std::max(sigma, 1e-6); };
  ChainWhitener(evidence.motions, {at_least(noise.position), at_least(noise.orientation)}, head_from_device)
      .apply(rows);
  rows.middleRows(6 * evidence.motions.size(), 3 * evidence.floor.size()) *=
      std::sqrt(floor_readings) / at_least(noise.floor_point);
  add_priors(estimate, rows);
  return invert_free(gram_matrix(rows).topLeftCorner<kParameterCount, kParameterCount>(), free)
      .topLeftCorner<6, 6>();
}

std::optional<PredictedError> predict_error(const std::vector<Pose>& world_from_head,
                                            const Pose& head_from_device, const DeviceNoise& noise,
                                            int floor_readings) {
  const auto covariance = covariance_bound(world_from_head, head_from_device, noise, floor_readings);
  if (!covariance) return std::nullopt;
  const auto axis_error = [&](const Vector3& axis) {
    const Matrix3 swing = skew(head_from_device.rotation * axis);
    return mean_length(swing * covariance->bottomRightCorner<3, 3>() * swing.transpose());
  };
  return PredictedError{mean_length(covariance->topLeftCorner<3, 3>()), axis_error(Vector3::UnitX()),
                        axis_error(Vector3::UnitY())};
}

}  // namespace plumbline
