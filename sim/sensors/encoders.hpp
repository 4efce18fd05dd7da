#pragma once

#include "delay_line.hpp"
#include "stream_timing.hpp"

namespace plumbline {

/// Joint encoders: a first-order filter, then a delay with jitter, then Gaussian noise. They may report at a
/// rate of their own, and stall.
class Encoders {
 public:
  Encoders(const SimulatorSettings& settings, TrialId trial, const JointVector& start);

  void step(std::int64_t tick, const JointVector& motors);
  [[nodiscard]] bool reports(std::int64_t tick) const;
  /// Whether they must see every tick.
  [[nodiscard]] bool has_memory() const { return history_ || held_; }
  /// The latest reading.
  [[nodiscard]] JointVector read(std::int64_t tick, const JointVector& motors) const;

 private:
  [[nodiscard]] JointVector sample(std::int64_t tick, const JointVector& motors) const;

  double sigma_;
  double lag_ticks_;
  double jitter_ticks_;
  double filter_gain_;
  TrialId trial_;
  JointVector filtered_;
  std::optional<DelayLine<JointVector>> history_;  ///< Only for encoders that report late.
  double frame_rate_;
  double tick_rate_;
  Stalls stalls_;
  std::optional<JointVector> held_;  ///< Only for encoders that do not measure anew on every tick.
};

}  // namespace plumbline
