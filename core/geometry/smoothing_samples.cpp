#include "smoothing_samples.hpp"

#include <algorithm>
#include <string>

#include "plumbline/error.hpp"
#include "statistics.hpp"

namespace plumbline {
namespace {

constexpr size_t kFewestSamples = 10;
/// It bounds the memory that one wrong stamp can ask for.
constexpr int kLongestHours = 6;
/// s. Values that stand exactly still for less are a stalled stream, and for longer a robot at rest.
constexpr double kLongestStall = 0.25;
/// s. The spline crosses a shorter step by itself.
constexpr double kShortestGap = 0.25;
/// A gap is also this many pauses long, a pause being the step that nine in ten stay within.
constexpr double kGapPauses = 3;
/// A spike lies this many times further from both its neighbours than the samples around it do from theirs.
constexpr double kSpikeRatio = 5;

std::vector<Sample> without_stalls(const std::vector<Sample>& samples) {
  std::vector<Sample> kept;
  for (auto first = samples.begin(); first != samples.end();) {
    const auto next = std::find_if(first, samples.end(),
                                   [&](const Sample& other) { return other.values != first->values; });
    const bool stalled = next != samples.end() && (next - 1)->time - first->time < kLongestStall;
    kept.insert(kept.end(), first, stalled ? first + 1 : next);
    first = next;
  }
  return kept;
}

std::vector<Sample> without_spikes(const std::vector<Sample>& samples) {
  const auto apart = [&](size_t i, size_t j) { return (samples[i].values - samples[j].values).norm(); };
  std::vector<Sample> kept;
  for (size_t i = 0; i < samples.size(); ++i) {
    const bool spike =
        i >= 2 && i + 2 < samples.size() &&
        std::min(apart(i, i - 1), apart(i, i + 1)) >
            kSpikeRatio * std::max({apart(i - 2, i - 1), apart(i - 1, i + 1), apart(i + 1, i + 2)});
    if (!spike) kept.push_back(samples[i]);
  }
  return kept;
}

}  // namespace

CleanSamples clean_samples(std::vector<Sample> samples) {
  std::ranges::stable_sort(samples, {}, &Sample::time);
  const auto repeated = std::ranges::unique(samples, {}, &Sample::time);
  samples.erase(repeated.begin(), repeated.end());
  CleanSamples clean{without_spikes(without_stalls(samples))};
  if (clean.samples.size() < kFewestSamples) {
    throw InputError("a motion needs " + std::to_string(kFewestSamples) + " different rows, but it has " +
                     std::to_string(clean.samples.size()) + ". Record for longer.");
  }
  if (clean.samples.back().time - clean.samples.front().time > 3600.0 * kLongestHours) {
    throw InputError("its stamps span over " + std::to_string(kLongestHours) +
                     " hours. Cut out the part to play, or remove the rows with wrong stamps.");
  }
  std::vector<double> steps;
  for (size_t i = 1; i < clean.samples.size(); ++i)
    steps.push_back(clean.samples[i].time - clean.samples[i - 1].time);
  clean.longest_step = std::max(kShortestGap, kGapPauses * quantile(steps, 0.9));
  std::erase_if(steps, [&](double step) { return step > clean.longest_step; });
  clean.period = mean(steps);
  return clean;
}

}  // namespace plumbline
