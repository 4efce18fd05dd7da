#include "longer_motions.hpp"

#include <algorithm>

#include "geometry/algebra.hpp"
#include "geometry/statistics.hpp"
#include "robust_start.hpp"

namespace plumbline {
namespace {

struct LongerMotionTuning {
  /// Enough to know a span's noise to a few percent.
  size_t sample = 500;
  /// Fewer cannot show whether it has grown.
  size_t least_sample = 30;
  /// Spans in the recording, so that a motion is shorter than the stretches that give the covariance.
  double least_spans = 12;
  /// On the noise's sigma. Beyond this, drift is half of the variance that jitter is.
  double most_growth = 1.22;
  /// On the mean square turn about the weakest axis. A span that adds less repeats the others.
  double least_gain = 1.5;
  /// After this many such spans, the motion has no slower part left.
  int most_idle = 2;
  /// Of the main axis's mean square turn. An axis with less is not turned about at all.
  double least_share = 1e-3;
  /// For all the longer spans together. Bounds the cost.
  size_t most_motions = 8000;
};
constexpr LongerMotionTuning kLongerMotion;

struct SpanQuality {
  MotionNoise noise;
  double travel = 0;  ///< m, the median of the device's.
  Vector3 turning;    ///< The mean square sweep of a lever along each principal direction, ascending.
};

SpanQuality quality_of(std::span<const PairedMove> all, const MountEstimate& estimate) {
  const std::vector<PairedMove> motions = thinned(all, kLongerMotion.sample);
  Matrix3 turning = Matrix3::Zero();
  std::vector<double> travels;
  for (const PairedMove& motion : motions) {
    const Matrix3 sweep = motion.head.rotation.toRotationMatrix() - Matrix3::Identity();
    turning.noalias() += sweep.transpose() * sweep / motions.size();
    travels.push_back(motion.device.translation.norm());
  }
  return {motion_noise(motions, estimate), median(travels), symmetric_spectrum(turning).values};
}

bool drifts(const SpanQuality& longer, const SpanQuality& shortest) {
  // Even without drift, the jitter of the first pose's rotation swings a longer travel further: it has half
  // of a motion's variance, and acts on two axes of three.
  const double swing =
      square(shortest.noise.rotation) / 3 * std::max(0.0, square(longer.travel) - square(shortest.travel));
  return longer.noise.rotation > kLongerMotion.most_growth * shortest.noise.rotation ||
         longer.noise.translation >
             kLongerMotion.most_growth * std::sqrt(square(shortest.noise.translation) + swing);
}

}  // namespace

std::vector<int> add_longer_motions(Evidence& evidence, double span, const MountEstimate& estimate) {
  const double duration = evidence.matches.back().time - evidence.matches.front().time;
  const SpanQuality shortest = quality_of(evidence.motions, estimate);
  const int weakest = shortest.turning[0] > kLongerMotion.least_share * shortest.turning[2] ? 0 : 1;
  double turning = shortest.turning[weakest];
  std::vector<std::vector<PairedMove>> added;
  for (int idle = 0;
       idle < kLongerMotion.most_idle && span > 0 && 2 * span * kLongerMotion.least_spans <= duration;) {
    span *= 2;
    std::vector<PairedMove> motions = informative_motions(evidence.matches, span);
    if (motions.size() < kLongerMotion.least_sample) break;
    const SpanQuality quality = quality_of(motions, estimate);
    if (drifts(quality, shortest)) break;
    if (quality.turning[weakest] < kLongerMotion.least_gain * turning) {
      ++idle;
      continue;
    }
    turning = quality.turning[weakest];
    added.push_back(std::move(motions));
  }
  if (added.empty()) return std::vector<int>(evidence.motions.size());

  std::vector<std::pair<PairedMove, int>> all;
  for (const PairedMove& motion : evidence.motions) all.emplace_back(motion, 0);
  for (int i = 0; i < std::ssize(added); ++i) {
    for (const PairedMove& motion : thinned(added[i], kLongerMotion.most_motions / added.size()))
      all.emplace_back(motion, i + 1);
  }
  std::ranges::stable_sort(all, {}, [](const auto& one) { return one.first.first; });
  evidence.motions.clear();
  std::vector<int> groups;
  for (const auto& [motion, group] : all) {
    evidence.motions.push_back(motion);
    groups.push_back(group);
  }
  return groups;
}

}  // namespace plumbline
