#pragma once

#include "delay_line.hpp"
#include "sim/random.hpp"

namespace plumbline {

/// Joint encoders: a first-order filter, then a delay with jitter, then Gaussian noise.
class Encoders {
 public:
  Encoders(const SimulatorSettings& settings, TrialId trial, const JointVector& start);

  void step(const JointVector& true_joints);
  [[nodiscard]] JointVector read(std::int64_t tick, const JointVector& true_joints) const;

 private:
  double sigma_;
  double lag_ticks_;
  double jitter_ticks_;
  double filter_gain_;
  TrialId trial_;
  JointVector filtered_;
  std::optional<DelayLine<JointVector>> history_;  ///< Only for encoders that report late.
};

}  // namespace plumbline
