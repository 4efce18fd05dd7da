#include "pair_fit.hpp"

#include <algorithm>

#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

double cauchy_weight(double sigmas) { return 1 / (1 + square(sigmas / kPairFit.cauchy_width)); }

/// A rotation error also shows in the translation, and taking that part out makes the two independent. It may
/// lie at either end of the motion and in either recording, so on average it acts from the middle of the four
/// poses. This also makes the fit the same with time reversed, or with the recordings swapped.
Vector3 error_arm(const PairedMove& motion, const MountEstimate& estimate) {
  const Vector3 lever = estimate.head_from_device.rotation.conjugate() *
                        estimate.head_from_device.translation *
                        (estimate.scale_is_the_devices ? estimate.scale : 1);
  return -motion.device.translation / 2 - (lever + motion.device.rotation * lever) / 4;
}

/// Newey and West's estimate of the variance of a sum of correlated scores, given as sums over bins of time.
ParameterMatrix long_run_variance(const std::vector<Parameters>& bins, int window) {
  ParameterMatrix variance = ParameterMatrix::Zero();
  Parameters sum = Parameters::Zero();
  const int count = static_cast<int>(bins.size());
  for (int i = 0; i < count + window - 1; ++i) {
    if (i < count) sum += bins[i];
    if (i >= window) sum -= bins[i - window];
    variance.noalias() += sum * sum.transpose() / window;
  }
  return variance;
}

}  // namespace

ParameterMatrix stream_score_variance(const Evidence& evidence, const Rows& rows, NoiseGroups groups) {
  const auto time_of = [&](int match) { return evidence.matches[match].time; };
  std::vector<std::vector<double>> spans(groups.empty() ? 1 : std::ranges::max(groups) + 1);
  for (size_t i = 0; i < evidence.motions.size(); ++i) {
    const PairedMove& motion = evidence.motions[i];
    spans[groups.empty() ? 0 : groups[i]].push_back(time_of(motion.second) - time_of(motion.first));
  }
  const double span = median(spans.front());
  // The clock stops during pauses, so that only time with motion in it counts.
  std::vector<double> clock{0};
  for (size_t i = 1; i < evidence.motions.size(); ++i) {
    clock.push_back(clock.back() + std::min(span, time_of(evidence.motions[i].first) -
                                                      time_of(evidence.motions[i - 1].first)));
  }
  const double duration = clock.back() + span;
  const double window =
      std::min(std::max({kPairFit.window_spans * span, kPairFit.window_longest_spans * median(spans.back()),
                         duration / kPairFit.most_windows}),
               duration / kPairFit.least_windows);
  std::vector<Parameters> bins(static_cast<size_t>(kPairFit.bins_per_window * duration / window) + 1,
                               Parameters::Zero());
  for (size_t i = 0; i < clock.size(); ++i) {
    const auto block = rows.middleRows<6>(6 * i);
    bins[static_cast<size_t>(kPairFit.bins_per_window * clock[i] / window)] +=
        block.leftCols<kParameterCount>().transpose() * block.col(kValue);
  }
  const double windows = duration / window;
  // The fit has soaked up part of the scatter, and what is left is known from few windows.
  return long_run_variance(bins, kPairFit.bins_per_window) * (windows / (windows - 1)) *
         student_inflation(kPairFit.freedom_per_window * (windows - 1));
}

FloorWeights::FloorWeights(std::span<const FloorSight> floor, const MountEstimate& estimate,
                           std::optional<double> sigma) {
  for (const FloorSight& sight : floor) gains_.push_back(floor_residual(sight, estimate).norm());
  if (!sigma) sigma = std::max(median(gains_) / kMedianLength, kLeastNoise.translation);
  for (double& gain : gains_)
    gain = std::sqrt(1 / (1 + square(square(gain / *sigma / kPairFit.floor_width)))) / *sigma;
}

void FloorWeights::apply(Rows& rows, Eigen::Index first_row) const {
  for (size_t i = 0; i < gains_.size(); ++i) rows.middleRows<3>(first_row + 3 * i) *= gains_[i];
}

PairWeights::PairWeights(const Evidence& evidence, const MountEstimate& estimate, NoiseGroups groups)
    : floor_(evidence.floor, estimate) {
  std::vector<double> translations;
  std::vector<double> rotations;
  for (const PairedMove& motion : evidence.motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    arms_.push_back(error_arm(motion, estimate));
    translations.push_back((residual.head<3>() - arms_.back().cross(residual.tail<3>())).norm());
    rotations.push_back(residual.tail<3>().norm());
  }
  const auto group_of = [&](size_t motion) { return groups.empty() ? 0 : groups[motion]; };
  std::vector<MotionNoise> noises(groups.empty() ? 1 : std::ranges::max(groups) + 1);
  for (int group = 0; group < std::ssize(noises); ++group) {
    const auto sigma = [&](const std::vector<double>& lengths, double least) {
      std::vector<double> own;
      own.reserve(lengths.size());
      for (size_t i = 0; i < lengths.size(); ++i) {
        if (group_of(i) == group) own.push_back(lengths[i]);
      }
      return std::max(median(std::move(own)) / kMedianLength, least);
    };
    noises[group] = {sigma(translations, kLeastNoise.translation), sigma(rotations, kLeastNoise.rotation)};
  }
  for (size_t i = 0; i < translations.size(); ++i) {
    const MotionNoise& noise = noises[group_of(i)];
    const double shift = translations[i] / noise.translation;
    const double twist = rotations[i] / noise.rotation;
    // A pose that is wild in either part is suspect in both.
    const double trust = 1 / (1 + square(square(std::max(shift, twist) / kPairFit.rejection_sigmas)));
    motion_gains_.push_back(std::sqrt(trust * cauchy_weight(shift)) / noise.translation);
    motion_gains_.push_back(std::sqrt(trust * cauchy_weight(twist)) / noise.rotation);
    rejected_.push_back(trust < 0.5);
  }
}

void PairWeights::apply(Rows& rows) const {
  for (size_t i = 0; i < arms_.size(); ++i)
    rows.middleRows<3>(6 * i) -= skew(arms_[i]).lazyProduct(rows.middleRows<3>(6 * i + 3));
  for (size_t i = 0; i < motion_gains_.size(); ++i) rows.middleRows<3>(3 * i) *= motion_gains_[i];
  floor_.apply(rows, 3 * motion_gains_.size());
}

void add_priors(const MountEstimate& estimate, Rows& rows) {
  const auto add = [&](int row, Parameter parameter, double error, double sigma) {
    rows(rows.rows() - kPriorRows + row, parameter) = 1 / sigma;
    rows(rows.rows() - kPriorRows + row, kValue) = error / sigma;
  };
  add(0, kOffset, estimate.offset_shift, kPairFit.offset_prior);
  if (!estimate.scale_is_the_devices) add(1, kScale, estimate.scale - 1, kPairFit.scale_prior);
  add(2, kTurnScale, estimate.turn_scale - 1, kPairFit.scale_prior);
}

double student_inflation(double degrees_of_freedom) {
  const double inverse = 1 / std::max(degrees_of_freedom, 1.0);
  return square(1 + inverse * (1.2104 + inverse * (1.44 + inverse * (1.304 + inverse * 1.53))));
}

MountEstimate fit_pairs(const Evidence& evidence, MountEstimate estimate, const ParameterMatrix& free,
                        int rounds, NoiseGroups groups) {
  for (int round = 0; round < rounds; ++round) {
    const PairWeights weights(evidence, estimate, groups);
    estimate = minimize(
        estimate, free,
        [&](const MountEstimate& at, Rows& rows) {
          linearize(evidence.motions, evidence.floor, at, rows, kPriorRows);
          weights.apply(rows);
          add_priors(at, rows);
        },
        1);
  }
  return estimate;
}

Fit assess_pairs(const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free,
                 NoiseGroups groups) {
  const PairWeights weights(evidence, estimate, groups);
  Rows rows;
  linearize(evidence.motions, evidence.floor, estimate, rows, kPriorRows);
  weights.apply(rows);
  add_priors(estimate, rows);
  Fit fit{estimate,
          {},
          gram_matrix(rows).topLeftCorner<kParameterCount, kParameterCount>(),
          free,
          weights.rejected()};
  const ParameterMatrix inverse = invert_free(fit.information, free);
  const double count = static_cast<double>(evidence.motions.size());
  if (evidence.at_rest || count < kPairFit.least_stream_motions) {
    fit.covariance = inverse * (count / std::max(count - 1, 1.0)) *
                     student_inflation(kPairFit.freedom_per_motion * (count - 1));
    return fit;
  }
  const Rows independent = rows.bottomRows(rows.rows() - 6 * evidence.motions.size());
  const ParameterMatrix scores = kPairFit.curvature_loss * stream_score_variance(evidence, rows, groups) +
                                 gram_matrix(independent).topLeftCorner<kParameterCount, kParameterCount>();
  fit.covariance = inverse * scores * inverse;
  return fit;
}

}  // namespace plumbline
