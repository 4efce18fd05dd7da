#include "variogram.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// Places along a motion at which what accumulates over it is summed.
constexpr int kPathPoints = 6;

/// A direction, or the plane at right angles to it.
struct Part {
  Vector3 direction;
  bool across;

  /// The mean square of a vector over this part's axes.
  [[nodiscard]] double of(const Vector3& vector) const {
    const double along = square(direction.dot(vector));
    return across ? std::max(0.0, vector.squaredNorm() - along) / 2 : along;
  }
  /// The same for the shift that a random turn of unit variance gives to this lever.
  [[nodiscard]] double of_lever(const Vector3& lever) const {
    return std::max(0.0, lever.squaredNorm() - of(lever));
  }
};

struct Sample {
  double span = 0;
  double squared = 0;
  TermVector gains = TermVector::Zero();
};

/// Calls `add` with sightings spread over a pair's span, and the seconds that each stands for.
template <class Add>
void along_path(const Comparison& comparison, const SightingPair& pair, const Add& add) {
  const std::vector<PairedPoses>& all = comparison.sightings;
  const double seconds = (all[pair.second].time - all[pair.first].time) / kPathPoints;
  const auto frames = static_cast<double>(pair.second - pair.first);
  for (int k = 0; k < kPathPoints; ++k)
    add(all[pair.first + std::lround(frames * (k + 0.5) / kPathPoints)], seconds);
}

Sample rotation_sample(const Comparison& comparison, const SightingPair& pair, bool across) {
  const PairedPoses& first = comparison.sightings[pair.first];
  const PairedPoses& second = comparison.sightings[pair.second];
  const Part part{Vector3::UnitZ(), across};
  Sample sample{second.time - first.time, part.of(misfit_between(first, second).rotation)};
  sample.gains[kOrientationWhite] = first.white_share + second.white_share;
  sample.gains[kOrientationWander] = 1;
  sample.gains[kOrientationDrift] = sample.span;
  sample.gains[kStampJitter] = first.white_share * part.of(first.angular_velocity) +
                               second.white_share * part.of(second.angular_velocity);
  if (!comparison.wheeled) return sample;
  along_path(comparison, pair, [&](const PairedPoses& here, double seconds) {
    sample.gains[kOdometrySpread] += kNoiseFit.tick * seconds * part.of(here.angular_velocity);
  });
  return sample;
}

Sample translation_sample(const Comparison& comparison, const SightingPair& pair, bool across) {
  const PairedPoses& first = comparison.sightings[pair.first];
  const PairedPoses& second = comparison.sightings[pair.second];
  const Vector3 travel = second.by_robot - first.by_robot;
  // Over a few frames the travel holds the robot's own noise, which must not choose the direction.
  const Vector3 heading =
      second.time - first.time < kNoiseFit.short_span ? Vector3(first.velocity + second.velocity) : travel;
  const Vector3 along = heading.isZero() ? Vector3(Vector3::UnitX()) : heading.normalized();
  const Part part =
      comparison.flat && across ? Part{Vector3::UnitZ().cross(along), false} : Part{along, across};
  Sample sample{second.time - first.time, part.of(misfit_between(first, second).translation)};
  sample.gains[kPositionWhite] = first.white_share + second.white_share;
  sample.gains[kPositionWander] = 1;
  sample.gains[kPositionDrift] = sample.span;
  sample.gains[kOrientationWander] = part.of_lever(travel / 2);
  sample.gains[kOrientationWhite] = sample.gains[kPositionWhite] * sample.gains[kOrientationWander];
  for (const PairedPoses* end : {&first, &second}) {
    sample.gains[kStampJitter] +=
        end->white_share * part.of(end->velocity - end->angular_velocity.cross(travel / 2));
  }
  const Vector3 middle = first.by_robot + travel / 2;
  along_path(comparison, pair, [&](const PairedPoses& here, double seconds) {
    sample.gains[kOrientationDrift] += seconds * part.of_lever(here.by_robot - middle);
    if (!comparison.wheeled) return;
    const Vector3& head = here.world_from_head.translation;
    const Vector3 forward = here.velocity - here.angular_velocity.cross(here.by_robot - head);
    sample.gains[kOdometrySpread] +=
        kNoiseFit.tick * seconds * (part.of(forward) + part.of(here.angular_velocity.cross(head - middle)));
  });
  return sample;
}

double robust_mean(const std::vector<double>& squares) {
  constexpr int kRounds = 6;
  // Twice the median is about the mean on one axis, and errs on the high side on two.
  double level = 2 * median(squares);
  for (int round = 0; round < kRounds; ++round) {
    double sum = 0;
    double count = 0;
    for (const double value : squares) {
      if (value > kNoiseFit.wild_squares * level) continue;
      sum += std::min(value, kNoiseFit.capped_squares * level);
      ++count;
    }
    level = sum / std::max(count, 1.0);
  }
  return std::max(level, kNoiseFit.least_variance);
}

/// `seconds` is the share of the recording that the samples stand for.
VariogramCell cell_of(std::span<const Sample> samples, double seconds, int axes, bool levered) {
  VariogramCell cell{.levered = levered};
  const auto count = static_cast<double>(samples.size());
  std::vector<double> squares;
  squares.reserve(samples.size());
  for (const Sample& sample : samples) {
    squares.push_back(sample.squared);
    cell.span += sample.span / count;
    cell.gains += sample.gains / count;
  }
  cell.variance = robust_mean(squares);
  // Overlapping steps of a random walk are worth one and a half times as many as lie end to end.
  const double independent = std::min(count, 1.5 * seconds / cell.span);
  const double remoteness = 1 + square(std::log(cell.span / kNoiseFit.main_span));
  cell.weight = axes / (2 / independent + square(kNoiseFit.model_error) * remoteness);
  return cell;
}

}  // namespace

std::vector<VariogramCell> variogram_of(const Comparison& comparison) {
  std::vector<VariogramCell> cells;
  for (const double span : spans_of(comparison, 2)) {
    const std::vector<SightingPair> pairs = clean_pairs_over(comparison, span);
    const size_t classes = std::min(kNoiseFit.speed_classes, pairs.size() / kNoiseFit.least_pairs);
    if (classes == 0) continue;
    const double seconds = comparison.duration() * static_cast<double>(pairs.size()) /
                           static_cast<double>(pairs_over(comparison, span).size() * classes);
    for (const bool levered : {false, true}) {
      for (const bool across : {false, true}) {
        if (comparison.flat && across && !levered) continue;
        std::vector<Sample> samples;
        samples.reserve(pairs.size());
        for (const SightingPair& pair : pairs)
          samples.push_back((levered ? translation_sample : rotation_sample)(comparison, pair, across));
        std::ranges::stable_sort(samples, {}, [](const Sample& one) { return one.gains[kStampJitter]; });
        for (size_t k = 0; k < classes; ++k) {
          const size_t begin = k * samples.size() / classes;
          const size_t end = (k + 1) * samples.size() / classes;
          cells.push_back(cell_of(std::span(samples).subspan(begin, end - begin), seconds,
                                  across && !comparison.flat ? 2 : 1, levered));
        }
      }
    }
  }
  return cells;
}

TermVector gains_of(const VariogramCell& cell, double wander_time) {
  const double kept = std::exp(-cell.span / wander_time);
  TermVector gains = cell.gains;
  gains[kPositionWander] *= 2 * (1 - kept);
  gains[kOrientationWander] *= 2 * (cell.levered ? 1 + kept : 1 - kept);
  return gains;
}

double median_excess(const Comparison& comparison, const TermVector& variances, double wander_time,
                     bool translation) {
  constexpr std::array kChiSquareMedians{0.4549, 1.3863, 2.3660};
  const int axes_across = !comparison.flat ? 2 : translation ? 1 : 0;
  std::vector<double> squares;
  for (const double share : {0.5, 1.0, 2.0}) {
    for (const SightingPair& pair : clean_pairs_over(comparison, share * kNoiseFit.main_span)) {
      double sum = 0;
      for (const bool across : {false, true}) {
        const Sample sample = (translation ? translation_sample : rotation_sample)(comparison, pair, across);
        const TermVector gains =
            gains_of({.span = sample.span, .gains = sample.gains, .levered = translation}, wander_time);
        sum +=
            (across ? axes_across : 1) * sample.squared / (gains.dot(variances) + kNoiseFit.least_variance);
      }
      squares.push_back(sum);
    }
  }
  return squares.empty() ? 1 : median(squares) / kChiSquareMedians.at(axes_across);
}

}  // namespace plumbline
