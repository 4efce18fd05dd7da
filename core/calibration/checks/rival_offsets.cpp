#include "rival_offsets.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

using Score = RivalOffsets::Score;

/// Of mismatch. A dip that a lower ridge parts from a deeper one is a ripple in that one's valley.
constexpr double kLeastRidge = 0.1;
/// A rival's agreement (1 - mismatch) over the estimate's. Below it, the figure leaves no doubt.
constexpr double kLeastAgreement = 0.7;
/// Of the period: how far the gap between neighbouring valleys may differ from it.
constexpr double kPeriodTolerance = 0.12;
/// The share of gaps that may differ by more, as where a valley is too shallow to count.
constexpr double kMostUneven = 0.15;

/// The lowest point of each valley, by rising offset. One that an end of the curve cuts off has no bottom.
std::vector<Score> valleys_of(std::span<const Score> curve) {
  std::vector<Score> valleys;
  double ridge = 0;
  std::optional<Score> bottom;
  for (const Score& score : curve) {
    if (bottom && score.mismatch > bottom->mismatch + kLeastRidge) {
      valleys.push_back(*bottom);
      bottom.reset();
      ridge = 0;
    }
    ridge = std::max(ridge, score.mismatch);
    if (score.mismatch < (bottom ? bottom->mismatch : ridge - kLeastRidge)) bottom = score;
  }
  return valleys;
}

/// Any likeness of a motion to itself gives a valley on each side, so a period takes more than those three.
std::optional<double> period_of(const std::vector<Score>& valleys) {
  if (valleys.size() < 5) return std::nullopt;
  std::vector<double> gaps;
  for (size_t i = 1; i < valleys.size(); ++i)
    gaps.push_back(valleys[i].time_offset - valleys[i - 1].time_offset);
  const double usual = median(gaps);
  const size_t uneven =
      std::erase_if(gaps, [&](double gap) { return std::abs(gap - usual) > kPeriodTolerance * usual; });
  return uneven <= kMostUneven * valleys.size() ? std::optional(mean(gaps)) : std::nullopt;
}

}  // namespace

std::optional<RivalOffsets> rival_offsets(std::span<const Score> curve, double time_offset) {
  if (curve.empty()) return std::nullopt;
  const auto distance = [&](const Score& score) { return std::abs(score.time_offset - time_offset); };
  // The estimate's valley reaches as far as the curve stays within a ridge of its value there.
  auto first = std::ranges::min_element(curve, {}, distance);
  auto end = first + 1;
  const double rim = first->mismatch + kLeastRidge;
  while (first != curve.begin() && (first - 1)->mismatch < rim) --first;
  while (end != curve.end() && end->mismatch < rim) ++end;
  // Speeds that agree nowhere near the estimate have no valley there to compare with.
  if (rim >= 1) return std::nullopt;
  RivalOffsets found{*std::ranges::min_element(first, end, {}, &Score::mismatch)};
  const std::vector<Score> valleys = valleys_of(curve);
  for (const Score& valley : valleys) {
    const bool is_own =
        valley.time_offset >= first->time_offset && valley.time_offset <= (end - 1)->time_offset;
    if (!is_own && 1 - valley.mismatch >= kLeastAgreement * (1 - found.own.mismatch))
      found.rivals.push_back(valley);
  }
  if (found.rivals.empty()) return std::nullopt;
  std::ranges::stable_sort(found.rivals, {}, &Score::mismatch);
  found.period = period_of(valleys);
  return found;
}

}  // namespace plumbline
