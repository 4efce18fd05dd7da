#pragma once

#include <algorithm>
#include <cmath>

#include "sim/random.hpp"

namespace plumbline {

/// A normal draw of timing jitter is cut off here, so that a delay line can hold the longest delay.
inline constexpr double kLargestJitterSigmas = 5;

/// Whether a stream with a rate of its own has a frame on this tick.
inline bool frame_is_due(std::int64_t tick, double frame_rate, double tick_rate) {
  const auto frames = [&](std::int64_t at) { return std::floor(at * frame_rate / tick_rate + 1e-9); };
  return frames(tick) > frames(tick - 1);
}

/// The times at which a stream's values stand still while its stamps go on. Stalls begin at random and their
/// lengths are exponential, so most are short and a few are long.
class Stalls {
 public:
  Stalls(double per_second, double mean_duration, double tick_rate, NoiseStream draws)
      : chance_(per_second / tick_rate), mean_ticks_(mean_duration * tick_rate), draws_(draws) {}

  [[nodiscard]] bool possible() const { return chance_ > 0; }

  /// Call it once for each tick, in order. Returns whether the stream is stalled.
  bool step(std::int64_t tick) {
    if (!possible()) return false;
    const auto draws = draws_.uniform(tick);
    if (draws[0] < chance_)
      until_ = std::max<std::int64_t>(until_, tick + std::llround(-mean_ticks_ * std::log(draws[1])));
    return tick < until_;
  }

 private:
  double chance_;  ///< That one begins on a tick.
  double mean_ticks_;
  NoiseStream draws_;
  std::int64_t until_ = 0;
};

}  // namespace plumbline
