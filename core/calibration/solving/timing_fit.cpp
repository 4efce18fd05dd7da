#include "timing_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

struct TimingFitTuning {
  /// Sigmas at which a part shows. Clean recordings reach this less than once in a thousand.
  double shown_sigmas = 4;
  /// s over the whole recording. A smaller slide of the clocks is within the rounding of stamps.
  double least_slide = 5e-4;
  /// s. A shorter filter is a plain delay at any speed that a robot reaches.
  double least_filter = 0.015;
  /// On the period's square. Linear interpolation smooths by up to an eighth of it; this is twice that.
  double interpolation_smoothing = 0.25;
  /// s. Accelerations come from poses one and two of these away, so that noise does not swamp them.
  double acceleration_reach = 0.1;
  /// Of a large acceleration. A greater one holds an outlier.
  double wild_acceleration = 3;
  /// Picks that large acceleration.
  double large_quantile = 0.9;
  /// A step of fewer sigmas needs no new matching...
  double settled_sigmas = 0.5;
  /// ...nor does this share of the value, for exact data.
  double settled_share = 1e-3;
  /// Of the filter's effect, as a sigma. A real one acts on the joints, and may be of a higher order.
  double filter_doubt = 0.1;
};
constexpr TimingFitTuning kTimingFit;

enum Part { kDrift, kSmoothing, kPartCount };

/// How a match's head moves in the world for each unit of a part: translation, then rotation.
using HeadShifts = std::vector<Vector6>;

/// Minus the head's acceleration. The match's own pose is left out, since its noise is in the residual.
HeadShifts smoothing_shifts(const PoseTrack& robot, std::span<const Match> matches,
                            std::span<const double> robot_times) {
  const double reach = std::max(kTimingFit.acceleration_reach, 2 * robot.period());
  HeadShifts shifts(matches.size(), Vector6::Zero());
  for (size_t i = 0; i < matches.size(); ++i) {
    for (const int place : {-2, -1, 1, 2}) {
      const auto pose = robot.at(robot_times[i] + place * reach);
      if (!pose) {
        shifts[i].setZero();
        break;
      }
      const Pose& head = matches[i].world_from_head;
      const double weight = (std::abs(place) == 1 ? 1 : -1) / (3 * square(reach));
      shifts[i].head<3>() += weight * (pose->translation - head.translation);
      shifts[i].tail<3>() += weight * rotation_log(pose->rotation * head.rotation.conjugate());
    }
  }
  for (const int part : {0, 3}) {
    std::vector<double> sizes;
    sizes.reserve(shifts.size());
    for (const Vector6& shift : shifts) sizes.push_back(shift.segment<3>(part).norm());
    const double wild = kTimingFit.wild_acceleration * quantile(sizes, kTimingFit.large_quantile);
    for (size_t i = 0; i < shifts.size(); ++i) {
      if (sizes[i] > wild) shifts[i].segment<3>(part).setZero();
    }
  }
  return shifts;
}

/// Rows like linearize()'s, whose first columns are the derivatives by the parts.
Rows timing_rows(const Streams& streams, double time_offset, const StreamTiming& timing,
                 const Evidence& evidence, const MountEstimate& estimate, Eigen::Index row_count) {
  const auto [start, end] = streams.overlap(time_offset);
  std::array<HeadShifts, kPartCount> shifts;
  std::vector<double> robot_times;
  for (const Match& match : evidence.matches) {
    const double from_middle = match.time - (start + end) / 2;
    robot_times.push_back(match.time + time_offset + timing.drift * from_middle);
    shifts[kDrift].emplace_back() << from_middle * match.velocity, from_middle * match.angular_velocity;
  }
  shifts[kSmoothing] = smoothing_shifts(streams.robot(), evidence.matches, robot_times);

  Rows rows = Rows::Zero(row_count, kParameterCount + 1);
  for (int i = 0; i < std::ssize(evidence.motions); ++i) {
    const PairedMove& motion = evidence.motions[i];
    const Pose& from = evidence.matches[motion.first].world_from_head;
    const Vector3 travel = from.rotation * motion.head.translation;
    for (int part = 0; part < kPartCount; ++part) {
      const Vector6& first = shifts[part][motion.first];
      const Vector6 change = shifts[part][motion.second] - first;
      rows.block<6, 1>(Eigen::Index{6} * i, part) = residual_change(
          motion, estimate, from.rotation.conjugate() * Vector3(change.tail<3>()),
          from.rotation.conjugate() * Vector3(change.head<3>() - first.tail<3>().cross(travel)));
    }
  }
  return rows;
}

}  // namespace

TimingStep step_timing(const Streams& streams, double time_offset, const StreamTiming& timing,
                       const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free) {
  TimingStep result{timing};
  if (static_cast<double>(evidence.motions.size()) < kPairFit.least_stream_motions) return result;
  const PairWeights weights(evidence, estimate);
  Rows rows;
  linearize(evidence.motions, evidence.floor, estimate, rows, kPriorRows);
  weights.apply(rows);
  add_priors(estimate, rows);
  Rows own = timing_rows(streams, time_offset, timing, evidence, estimate, rows.rows());
  weights.apply(own);
  own.col(kValue) = rows.col(kValue);

  // Takes out of each column, and of the residuals, what the fit's parameters could do in its place.
  Eigen::Matrix<double, kParameterCount, kParameterCount + 1> follow;
  follow.setZero();
  for (Eigen::Index i = 0; i < rows.rows(); ++i)
    follow.noalias() += rows.row(i).head<kParameterCount>().transpose() * own.row(i);
  follow = invert_free(gram_matrix(rows).topLeftCorner<kParameterCount, kParameterCount>(), free)
               .lazyProduct(follow)
               .eval();
  own -= rows.leftCols<kParameterCount>().lazyProduct(follow);

  const auto gram = gram_matrix(own);
  const Eigen::Matrix2d information = gram.topLeftCorner<kPartCount, kPartCount>();
  if (!(information.determinant() > 0)) return result;
  const Eigen::Matrix2d inverse = information.inverse();
  const Eigen::Vector2d step = -inverse * gram.block<kPartCount, 1>(0, kValue);
  own.col(kValue) += step[kDrift] * own.col(kDrift) + step[kSmoothing] * own.col(kSmoothing);
  const Eigen::Matrix2d covariance =
      kPairFit.curvature_loss * inverse *
      stream_score_variance(evidence, own).topLeftCorner<kPartCount, kPartCount>() * inverse;

  const auto [start, end] = streams.overlap(time_offset);
  const double period = (streams.matches_on_robot_stamps() ? streams.device() : streams.robot()).period();
  const std::array<double, kPartCount> least{
      kTimingFit.least_slide / (end - start),
      square(kTimingFit.least_filter) / 2 + kTimingFit.interpolation_smoothing * square(period)};
  const std::array<double*, kPartCount> values{&result.timing.drift, &result.timing.smoothing};
  for (int part = 0; part < kPartCount; ++part) {
    double& value = *values[part];
    const double sigma = std::sqrt(covariance(part, part));
    if (value == 0 && !(std::abs(step[part]) > std::max(kTimingFit.shown_sigmas * sigma, least[part])))
      continue;
    if (std::abs(step[part]) >
        kTimingFit.settled_sigmas * sigma + kTimingFit.settled_share * std::abs(value)) {
      value += step[part];
      result.settled = false;
    }
    const double doubt = part == kSmoothing ? kTimingFit.filter_doubt * value : 0;
    result.covariance += (square(sigma) + square(doubt)) * follow.col(part) * follow.col(part).transpose();
  }
  return result;
}

std::vector<std::string> timing_warnings(const StreamTiming& timing) {
  std::vector<std::string> warnings;
  if (timing.smoothing != 0) {
    warnings.push_back(fmt::format(
        "The {}'s poses are smoother than the other's, as by a first-order filter of {:.3f} s. The fit undid "
        "such a filter, and "
        "the time offset includes its delay. Another kind can leave an error beyond the intervals: record "
        "unfiltered poses, or move more slowly.",
        timing.smoothing > 0 ? "robot" : "device", timing.filter()));
  }
  if (timing.drift != 0) {
    warnings.push_back(fmt::format(
        "The clocks drift apart: the time offset {} by {:.1f} ppm, or {:.2f} ms a minute. The fit allows for "
        "that, but the offset holds only at the middle of this recording. Synchronise the clocks.",
        timing.drift > 0 ? "grows" : "shrinks", 1e6 * std::abs(timing.drift), 6e4 * std::abs(timing.drift)));
  }
  return warnings;
}

}  // namespace plumbline
