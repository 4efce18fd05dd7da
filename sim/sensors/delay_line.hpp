#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

namespace plumbline {

/// The recent past of a value that is pushed once a tick. Before the start, it had its first value.
template <typename Value>
class DelayLine {
 public:
  DelayLine(double longest_delay_ticks, const Value& first)
      : values_(std::bit_ceil(static_cast<size_t>(std::ceil(longest_delay_ticks)) + 2), first) {}

  void push(const Value& value) { values_[++newest_ & (values_.size() - 1)] = value; }

  /// The value some ticks ago; `blend(newer, older, fraction)` interpolates between ticks. For a time to
  /// come, it extrapolates the last tick's change.
  template <typename Blend>
  [[nodiscard]] Value ago(double ticks, Blend blend) const {
    const auto whole = static_cast<size_t>(std::max(0.0, ticks));
    const size_t mask = values_.size() - 1;
    return blend(values_[(newest_ - whole) & mask], values_[(newest_ - whole - 1) & mask], ticks - whole);
  }

 private:
  std::vector<Value> values_;
  size_t newest_ = 0;
};

}  // namespace plumbline
