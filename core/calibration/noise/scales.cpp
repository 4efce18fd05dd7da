#include "scales.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/pose_track.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// The median of the size of a standard normal draw.
constexpr double kMedianSize = 0.6745;

/// Second differences of a rate as shares of it, over its faster half. A smooth command leaves none.
void add_roughness(const std::vector<double>& rates, double least, std::vector<double>& shares) {
  const double fast = std::max(least, median(rates));
  for (size_t i = 1; i + 1 < rates.size(); ++i) {
    const double rate = (rates[i - 1] + rates[i] + rates[i + 1]) / 3;
    if (rate > fast) shares.push_back(std::abs(rates[i - 1] - 2 * rates[i] + rates[i + 1]) / rate);
  }
}

/// Gamma shakes the true and the reported velocity alike, so it shows in the robot's own rows only.
Fitted gamma_of(const PoseTrack& robot) {
  const Trajectory& poses = robot.poses();
  std::vector<double> speeds;
  std::vector<double> turn_rates;
  for (size_t i = 1; i < poses.size(); ++i) {
    const double seconds = poses[i].time - poses[i - 1].time;
    const Pose step = poses[i - 1].pose.inverse() * poses[i].pose;
    speeds.push_back(step.translation.norm() / seconds);
    turn_rates.push_back(rotation_angle(step.rotation) / seconds);
  }
  std::vector<double> shares;
  add_roughness(speeds, kNoiseFit.least_travel / kNoiseFit.main_span, shares);
  add_roughness(turn_rates, kNoiseFit.least_turn / kNoiseFit.main_span, shares);
  if (shares.size() < kNoiseFit.least_poses || robot.period() > kNoiseFit.short_span) return {};
  // A second difference has 6 times the variance, of two draws, and a row averages the ticks within it.
  return {median(shares) / kMedianSize * std::sqrt(robot.period() / kNoiseFit.tick / 12), true};
}

/// The sigmas of the scales of travel and of turn: the misfit of a motion against all the motion there is.
MisfitSize scale_sigmas_of(const Comparison& comparison) {
  const double span = std::max(kNoiseFit.main_span, comparison.period);
  const std::vector<SightingPair> pairs = clean_pairs_over(comparison, span);
  std::vector<double> travels;
  std::vector<double> turns;
  for (const auto& [i, j] : pairs) {
    const Pose step =
        comparison.sightings[i].world_from_head.inverse() * comparison.sightings[j].world_from_head;
    travels.push_back(step.translation.norm());
    turns.push_back(rotation_angle(step.rotation));
  }
  const MisfitSize misfit = median_misfit(comparison, pairs);
  const double root_count = std::sqrt(3 * comparison.duration() / span);  // Of one axis in three.
  return {misfit.translation / (root_count * std::max(root_mean_square(travels), kNoiseFit.least_travel)),
          misfit.rotation / (root_count * std::max(root_mean_square(turns), kNoiseFit.least_turn))};
}

}  // namespace

void fit_scales(const CalibrationData& data, const Calibration& calibration, const Comparison& comparison,
                RigNoise& noise) {
  const MisfitSize sigmas = scale_sigmas_of(comparison);
  const bool unit_unknown = calibration.odometry_scale == 1 && calibration.device_scale != 1;
  const double travel_scale = unit_unknown ? 1 : calibration.odometry_scale / calibration.device_scale;
  const double error = std::abs(travel_scale / comparison.turn_scale - 1);
  const double sigma = std::hypot(sigmas.translation, comparison.wheeled ? sigmas.rotation : 0);
  if (unit_unknown) {
    noise.assumptions.emplace_back(
        "The device's unit of length was estimated, which hides any error of scale.");
  } else if (travel_scale != 1 && error > kNoiseFit.scale_sigmas * sigma) {
    noise.scale_error = {error, true};
  }
  if (!comparison.wheeled) return;
  noise.odometry = {.gamma = gamma_of(PoseTrack(data.world_from_head)),
                    .bias = {comparison.turn_scale, true}};
  noise.assumptions.emplace_back(
      "The robot stays level and at one height, so its poses are taken for wheel odometry. Eq. 18's terms "
      "are "
      "for ticks of 100 Hz, and its two gammas are taken as equal. They come from the roughness of the "
      "reported "
      "velocity, to which uneven stamps add.");
  if (noise.scale_error.determined) {
    noise.assumptions.emplace_back(
        "Eq. 18 has one bias for turns and travel. It is set by the turns, and what is left of the travel's "
        "is "
        "put down to the device's scale.");
  }
}

}  // namespace plumbline
