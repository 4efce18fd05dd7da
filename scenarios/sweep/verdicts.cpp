#include "verdicts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

using Statistic = Expectation::Statistic;

double statistic_of(const MetricSummary& summary, Statistic statistic) {
  switch (statistic) {
    case Statistic::kMean:
      return summary.mean;
    case Statistic::kMedian:
      return summary.median;
    case Statistic::kP95:
      return summary.p95;
    case Statistic::kMin:
      return summary.min;
    default:
      return summary.max;
  }
}

Verdict verdict_in(const SweepResults& results, const Expectation& expectation, size_t cell) {
  Verdict verdict;
  if (expectation.statistic == Statistic::kFailed) {
    verdict = {.value = static_cast<double>(results.failed(cell)),
               .count = results.plan().trials(),
               .worst_trial = results.first_failed_trial(cell)};
  } else {
    const size_t metric = results.metric_index(expectation.metric);
    const MetricSummary summary = results.summary(cell, metric);
    if (summary.count == 0) return verdict;
    verdict = {
        .value = statistic_of(summary, expectation.statistic),
        .count = summary.count,
        .worst_trial = results.trial_with(cell, metric, expectation.is_upper ? summary.max : summary.min)};
  }
  verdict.met = expectation.holds_for(verdict.value);
  return verdict;
}

/// Errors mostly follow a power of a noise level or a count, so this is straight on logarithmic axes wherever
/// those exist.
double key_at_limit(double key_a, double value_a, double key_b, double value_b, double limit) {
  if (!std::isfinite(value_a + value_b)) return NAN;
  if (std::min({key_a, value_a, key_b, value_b}) <= 0)
    return std::lerp(key_a, key_b, (limit - value_a) / (value_b - value_a));
  return key_a * std::pow(key_b / key_a, std::log(limit / value_a) / std::log(value_b / value_a));
}

std::vector<Crossing> crossings_along(const Profile& profile, const Judgement& judgement) {
  std::vector<Crossing> crossings;
  for (size_t i = 1; i < profile.cells.size(); ++i) {
    const Verdict& low = judgement.verdicts[profile.cells[i - 1]];
    const Verdict& high = judgement.verdicts[profile.cells[i]];
    if (low.met == high.met) continue;
    Crossing& crossing = crossings.emplace_back();
    crossing.met_at = profile.keys[low.met ? i - 1 : i];
    crossing.missed_at = profile.keys[low.met ? i : i - 1];
    // Counts and yes-or-no values go in steps: from one that sits on the limit, nothing tells how far it
    // holds.
    const double limit = judgement.expectation.limit;
    if (judgement.expectation.statistic != Statistic::kFailed && low.value != limit && high.value != limit)
      crossing.estimate = key_at_limit(profile.keys[i - 1], low.value, profile.keys[i], high.value, limit);
  }
  return crossings;
}

std::vector<Profile> profiles_of(const SweepPlan& plan, const Judgement& judgement) {
  const auto axis = numeric_axis(plan);
  if (!axis) return {};
  const std::vector<std::string>& values = plan.axes()[*axis].values;
  const auto key = [&](size_t place) { return parse_number(values[place]).value_or(NAN); };
  std::vector<size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, key);
  std::vector<Profile> profiles;
  for (const size_t first : plan.first_cells(*axis)) {
    Profile& profile = profiles.emplace_back();
    for (const size_t place : order) {
      profile.cells.push_back(first + place * plan.stride(*axis));
      profile.keys.push_back(key(place));
    }
    profile.crossings = crossings_along(profile, judgement);
  }
  return profiles;
}

Judgement judge_one(const SweepResults& results, const Expectation& expectation) {
  Judgement judgement{expectation};
  for (size_t cell = 0; cell < results.plan().cells().size(); ++cell)
    judgement.verdicts.push_back(verdict_in(results, expectation, cell));
  judgement.profiles = profiles_of(results.plan(), judgement);
  return judgement;
}

}  // namespace

bool Judgement::met() const { return std::ranges::all_of(verdicts, &Verdict::met); }

std::optional<size_t> Judgement::worst_cell() const {
  const double sense = expectation.is_upper ? 1 : -1;
  std::optional<size_t> worst;
  for (size_t cell = 0; cell < verdicts.size(); ++cell) {
    if (verdicts[cell].worst_trial &&
        (!worst || sense * verdicts[cell].value > sense * verdicts[*worst].value))
      worst = cell;
  }
  return worst;
}

std::optional<size_t> numeric_axis(const SweepPlan& plan) {
  const auto is_number = [](const std::string& value) {
    return std::isfinite(parse_number(value).value_or(NAN));
  };
  std::optional<size_t> found;
  for (size_t i = 0; i < plan.axes().size(); ++i) {
    const Axis& axis = plan.axes()[i];
    if (!axis.cases.empty() || axis.values.size() < 2 || !std::ranges::all_of(axis.values, is_number))
      continue;
    if (found) return std::nullopt;
    found = i;
  }
  return found;
}

std::vector<Judgement> judge(const SweepResults& results, const std::vector<Expectation>& expectations) {
  std::vector<Judgement> judgements;
  judgements.reserve(expectations.size() + 1);
  for (const Expectation& expectation : expectations) judgements.push_back(judge_one(results, expectation));
  if (!expectations.empty() && results.first_failure() &&
      std::ranges::count(expectations, Statistic::kFailed, &Expectation::statistic) == 0)
    judgements.push_back(judge_one(results, Expectation::parse("failed <= 0")));
  return judgements;
}

}  // namespace plumbline
