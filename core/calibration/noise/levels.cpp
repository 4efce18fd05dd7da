#include "levels.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <optional>

#include "geometry/rotation.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

using Terms = std::bitset<kNoiseTerms>;
using TermMatrix = Eigen::Matrix<double, kNoiseTerms, kNoiseTerms>;

constexpr int kReweightings = 8;
constexpr int kSweeps = 60;
/// Wander times tried, evenly in their logarithm: about a quarter apart.
constexpr int kWanderTimes = 21;

/// Non-negative least squares by coordinate descent, from the values given.
void descend(const TermMatrix& normal, const TermVector& right, Terms terms, TermVector& values) {
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int k = 0; k < kNoiseTerms; ++k) {
      if (terms[k] && normal(k, k) > 0)
        values[k] = std::max(0.0, values[k] + (right[k] - normal.col(k).dot(values)) / normal(k, k));
    }
  }
}

/// Maximum likelihood for variances, whose errors are in proportion to their true values.
Levels fit_at(const std::vector<VariogramCell>& cells, Terms terms, double wander_time) {
  std::vector<TermVector> gains;
  std::vector<double> expected;
  for (const VariogramCell& cell : cells) {
    gains.push_back(gains_of(cell, wander_time));
    expected.push_back(cell.variance);
  }
  Levels levels{.wander_time = wander_time};
  for (int round = 0; round < kReweightings; ++round) {
    TermMatrix normal = TermMatrix::Zero();
    TermVector right = TermVector::Zero();
    for (size_t i = 0; i < cells.size(); ++i) {
      const TermVector weighted = cells[i].weight / square(expected[i]) * gains[i];
      normal.noalias() += weighted * gains[i].transpose();
      right += cells[i].variance * weighted;
    }
    descend(normal, right, terms, levels.variances);
    for (size_t i = 0; i < cells.size(); ++i) {
      const double modelled = gains[i].dot(levels.variances) + kNoiseFit.least_variance;
      // Part of a step, since whole ones can swing to and fro where the model fits badly.
      expected[i] = round + 1 < kReweightings ? (expected[i] + 3 * modelled) / 4 : modelled;
    }
  }
  for (size_t i = 0; i < cells.size(); ++i) {
    const double ratio = cells[i].variance / expected[i];
    levels.deviance += 2 * cells[i].weight * (ratio - 1 - std::log(ratio));
  }
  return levels;
}

Levels fit_terms(const std::vector<VariogramCell>& cells, Terms terms) {
  const double shortest = kNoiseFit.least_wander_frames * cells.front().span;
  const double longest = std::max(shortest, kNoiseFit.most_wander_share * cells.back().span);
  Levels best = fit_at(cells, terms, shortest);
  best.wander_time_at_limit = true;
  if (!terms[kPositionWander] && !terms[kOrientationWander]) return best;
  for (int k = 1; k < kWanderTimes; ++k) {
    Levels levels = fit_at(cells, terms, shortest * std::pow(longest / shortest, k / (kWanderTimes - 1.0)));
    levels.wander_time_at_limit = k + 1 == kWanderTimes;
    if (levels.deviance < best.deviance) best = levels;
  }
  return best;
}

}  // namespace

Levels fit_levels(const std::vector<VariogramCell>& cells) {
  Terms terms = Terms().set();
  Levels levels = fit_terms(cells, terms);
  while (true) {
    for (int k = 0; k < kNoiseTerms; ++k) terms[k] = levels.variances[k] > 0;
    std::optional<Levels> simpler;
    double weakest = 1;
    for (int k = 0; k < kNoiseTerms; ++k) {
      if (!terms[k]) continue;
      const bool wander = k == kPositionWander || k == kOrientationWander;
      Terms others = Terms(terms).reset(k);
      // Drift may stand in for a wander. Each step still drops a wander or a term, so this ends.
      if (wander) others.set(k == kPositionWander ? kPositionDrift : kOrientationDrift);
      const Levels without = fit_terms(cells, others);
      const double needed = wander && levels.wander_time > kNoiseFit.main_span
                                ? kNoiseFit.least_slow_wander_saving
                                : kNoiseFit.least_saving;
      const double strength = (without.deviance - levels.deviance) / needed;
      if (!(strength < weakest)) continue;
      weakest = strength;
      simpler = without;
    }
    if (!simpler) return levels;
    levels = *simpler;
  }
}

void match_medians(const Comparison& comparison, Levels& levels) {
  // Rotation comes first, since its errors are levered into the translation.
  levels.variances.tail<kNoiseTerms - kOrientationWhite>() *=
      median_excess(comparison, levels.variances, levels.wander_time, false);
  levels.variances.head<kOrientationWhite>() *=
      median_excess(comparison, levels.variances, levels.wander_time, true);
}

}  // namespace plumbline
