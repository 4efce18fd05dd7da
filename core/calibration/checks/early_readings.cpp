#include "early_readings.hpp"

#include <fmt/format.h>

#include <numbers>

#include "convention_check.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// Narrows the shortfall to 0.1 % of a move.
constexpr int kSearchSteps = 13;

/// The device's turn from row to row over the robot's: the median, or 1 unless most rows agree on its side.
double turn_ratio(const CalibrationData& data) {
  const auto turn = [](const Trajectory& poses, size_t row) {
    return poses[row].pose.rotation.angularDistance(poses[row - 1].pose.rotation);
  };
  std::vector<double> ratios;
  for (size_t row = 1; row < std::min(data.world_from_head.size(), kMisreadingTuning.motions); ++row) {
    if (const double robot = turn(data.world_from_head, row); robot > kAgreementTuning.turn_slack)
      ratios.push_back(turn(data.map_from_device, row) / robot);
  }
  if (ratios.empty()) return 1;
  const double share = kMisreadingTuning.agreeing_turns;
  return quantile(ratios, share) < 1 || quantile(ratios, 1 - share) > 1 ? median(ratios) : 1;
}

/// Without the first row, which was reached from an unknown pose.
CalibrationData taken_back(const CalibrationData& data, bool robot, double share) {
  CalibrationData result{data.world_from_head, data.map_from_device};
  Trajectory& poses = robot ? result.world_from_head : result.map_from_device;
  for (size_t row = poses.size() - 1; row > 0; --row)
    poses[row].pose = interpolate(poses[row].pose, poses[row - 1].pose, share);
  result.world_from_head.erase(result.world_from_head.begin());
  result.map_from_device.erase(result.map_from_device.begin());
  return result;
}

}  // namespace

std::optional<EarlyReadings> find_early_readings(const CalibrationData& data) {
  const size_t stops = data.world_from_head.size();
  if (stops < kMisreadingTuning.least_stops || stops != data.map_from_device.size()) return std::nullopt;
  const double ratio = turn_ratio(data);
  if (std::abs(ratio - 1) < kMisreadingTuning.least_turn_difference) return std::nullopt;
  const bool device_is_early = ratio < 1;
  const auto misfit = [&](double share) {
    const CalibrationData moved = taken_back(data, device_is_early, share);
    std::vector<Match> matches;
    for (size_t row = 0; row < std::min(stops - 1, kMisreadingTuning.motions); ++row)
      matches.push_back({0, moved.world_from_head[row].pose, moved.map_from_device[row].pose});
    // Blending neighbours averages their noise by this share of its variance, which must not pass for a
    // better fit.
    const double smoothing = (square(1 - share) + square(1 - 2 * share) + square(share)) / 2;
    return log_misfit(consecutive_motions(matches)) - std::log(smoothing);
  };
  // A golden-section search. The bracket's ends swap sides, so that `share` is always the best so far.
  double near = 0;
  double far = kMisreadingTuning.most_shortfall;
  double share = std::lerp(near, far, 2 - std::numbers::phi);
  double least = misfit(share);
  for (int step = 0; step < kSearchSteps; ++step) {
    const double next = std::lerp(share, far, 2 - std::numbers::phi);
    if (const double value = misfit(next); value < least) {
      near = share;
      share = next;
      least = value;
    } else {
      far = near;
      near = next;
    }
  }
  if (!(least < misfit(0) - misfit_margin(stops - 2))) return std::nullopt;
  const std::string condition = fmt::format("each of the {}'s poses was taken {:.0f} % short of its stop",
                                            device_is_early ? "device" : "robot", 100 * share);
  return EarlyReadings{
      fmt::format(
          "It seems that {}, while the robot was still moving or from a reading that lags. The turns fall "
          "short as well as the travel, so it is no scale error. Record again, and wait longer at each stop.",
          condition),
      condition, taken_back(data, device_is_early, share)};
}

}  // namespace plumbline
