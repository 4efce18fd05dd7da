#include "verdicts.hpp"

#include <fmt/format.h>

#include "reproduce.hpp"

namespace plumbline {

std::string Claim::text() const {
  return fmt::format("{} {} mm", is_upper ? "under" : "over", milli(limit, 0));
}

bool Claim::holds(const MetricSummary& drift) const {
  return drift.count > 0 && (is_upper ? drift.max < limit : drift.min > limit);
}

bool Replication::agrees() const {
  constexpr double kTail = 5;  // % on each side
  return percentile >= kTail && percentile <= 100 - kTail;
}

std::string replication_verdict(const std::string& method, std::span<const Replication> errors) {
  const bool reproduced = std::ranges::all_of(errors, &Replication::agrees);
  std::vector<std::string> parts;
  for (const Replication& one : errors) {
    if (!reproduced && one.agrees()) continue;
    parts.push_back(fmt::format("{} {} {} against its {} (percentile {:.0f})", one.error, milli(one.ours),
                                one.unit, milli(one.paper), one.percentile));
  }
  return fmt::format("For {} we {} the paper's errors: {}.", method,
                     reproduced ? "reproduce, within what five trials vary," : "do not reproduce",
                     listed(parts));
}

std::string compared(const MetricSummary& first, const MetricSummary& second) {
  if (std::abs(first.mean - second.mean) <= std::hypot(first.margin(), second.margin()))
    return "no different";
  return first.mean < second.mean ? "lower" : "higher";
}

}  // namespace plumbline
