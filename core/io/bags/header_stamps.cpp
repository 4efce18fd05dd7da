#include "header_stamps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace plumbline {
namespace {

/// s that a stamp may gain on the recorder's clock in one step. A converter writes poses that are minutes
/// apart within a moment, while a clock that is set gains hours or years.
constexpr double kLongestLeap = 3600;
constexpr size_t kMostClocks = 64;  ///< Bounds the search. Stamps that fit none of these are noise.

long double seconds_between(std::int64_t from_ns, std::int64_t to_ns) {
  return (static_cast<long double>(to_ns) - from_ns) * 1e-9L;
}

long double lead_of(const MessageTimes& times) { return seconds_between(times.logged_ns, times.stamp_ns); }

void sort_by(std::vector<MessageTimes>& times, std::int64_t MessageTimes::*key) {
  if (!std::ranges::is_sorted(times, {}, key)) std::ranges::stable_sort(times, {}, key);
}

/// Gives the number that changed. Beside stamps of another clock, the recorded time is moved onto that one.
size_t fill_zero_stamps(std::vector<MessageTimes>& times) {
  const auto stamped = std::ranges::find_if(times, [](const MessageTimes& one) { return one.stamp_ns != 0; });
  const MessageTimes* latest = stamped == times.end() ? nullptr : &*stamped;
  size_t changed = 0;
  for (MessageTimes& one : times) {
    if (one.stamp_ns != 0) {
      latest = &one;
      continue;
    }
    const long double lead = latest == nullptr ? 0 : lead_of(*latest);
    one.stamp_ns = shifted(one.logged_ns, std::abs(lead) > kOtherClock ? lead : 0);
    if (one.stamp_ns != 0) ++changed;
  }
  return changed;
}

/// Each message continues the clock that predicts its stamp best, among those that could have given it.
std::vector<std::vector<MessageTimes>> split_by_clock(const std::vector<MessageTimes>& times) {
  std::vector<std::vector<MessageTimes>> clocks;
  for (const MessageTimes& one : times) {
    std::vector<MessageTimes>* best = nullptr;
    long double least = INFINITY;
    for (std::vector<MessageTimes>& clock : clocks) {
      const long double gain = lead_of(one) - lead_of(clock.back());
      if (seconds_between(one.stamp_ns, clock.back().stamp_ns) > kOtherClock || gain > kLongestLeap ||
          std::abs(gain) >= least)
        continue;
      best = &clock;
      least = std::abs(gain);
    }
    if (best != nullptr)
      best->push_back(one);
    else if (clocks.size() < kMostClocks)
      clocks.push_back({one});
  }
  return clocks;
}

}  // namespace

std::int64_t shifted(std::int64_t stamp_ns, long double seconds) {
  return std::llround(std::clamp(stamp_ns + 1e9L * seconds, -9e18L, 9e18L));
}

long double usual_lead(std::span<const MessageTimes> times) {
  if (times.empty()) return 0;
  std::vector<long double> leads(times.size());
  std::ranges::transform(times, leads.begin(), lead_of);
  const auto middle = leads.begin() + std::ssize(leads) / 2;
  std::nth_element(leads.begin(), middle, leads.end());
  return *middle;
}

void keep_main_clock(std::vector<MessageTimes>& times, const std::string& name,
                     std::vector<std::string>& warnings) {
  auto clocks = split_by_clock(times);
  if (clocks.size() < 2) return;
  const size_t count = times.size();
  times = std::move(*std::ranges::max_element(clocks, {}, [](const auto& clock) { return clock.size(); }));
  const auto [first, last] = std::ranges::minmax(times, {}, &MessageTimes::stamp_ns);
  warnings.push_back(fmt::format(
      "{}: the stamps come from several clocks, or from one that was reset. Kept the {} of {} messages "
      "that are on one, from {:.3f} to {:.3f} s.",
      name, times.size(), count, seconds_between(0, first.stamp_ns), seconds_between(0, last.stamp_ns)));
}

std::vector<MessageTimes> on_one_clock(std::vector<MessageTimes> times, const std::string& name,
                                       std::vector<std::string>& warnings) {
  if (times.empty()) return times;
  const size_t count = times.size();
  sort_by(times, &MessageTimes::logged_ns);
  if (const size_t filled = fill_zero_stamps(times); filled > 0) {
    warnings.push_back(fmt::format(
        "{}: {} of {} messages have a header stamp of zero, so the time at which they were recorded is used.",
        name, filled, count));
  }
  keep_main_clock(times, name, warnings);
  if (!std::ranges::is_sorted(times, {}, &MessageTimes::stamp_ns))
    warnings.push_back(name + ": some stamps were out of order, so the messages were sorted.");
  sort_by(times, &MessageTimes::stamp_ns);
  return times;
}

}  // namespace plumbline
