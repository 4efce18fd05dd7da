#include "encoders.hpp"

namespace plumbline {

Encoders::Encoders(const SimulatorSettings& settings, TrialId trial, const JointVector& start)
    : sigma_(settings.noise.joint_angle),
      lag_ticks_(settings.noise.joint_lag * settings.rate),
      jitter_ticks_(settings.noise.joint_jitter * settings.rate),
      filter_gain_(1 / (1 + settings.noise.joint_filter * settings.rate)),
      trial_(trial),
      filtered_(start),
      frame_rate_(settings.noise.joint_rate),
      tick_rate_(settings.rate),
      stalls_(settings.noise.joint_stall_rate, settings.noise.joint_stall_duration, settings.rate,
              {trial, NoiseSource::kJointStall}) {
  if (lag_ticks_ > 0 || jitter_ticks_ > 0 || filter_gain_ < 1)
    history_.emplace(lag_ticks_ + kLargestJitterSigmas * jitter_ticks_, start);
  if (frame_rate_ > 0 || stalls_.possible()) held_ = sample(0, start);
}

void Encoders::step(std::int64_t tick, const JointVector& motors) {
  if (history_) {
    filtered_ += filter_gain_ * (motors - filtered_);
    history_->push(filtered_);
  }
  const bool stalled = stalls_.step(tick);
  if (held_ && !stalled && reports(tick)) held_ = sample(tick, motors);
}

bool Encoders::reports(std::int64_t tick) const {
  return frame_rate_ == 0 || frame_is_due(tick, frame_rate_, tick_rate_);
}

JointVector Encoders::read(std::int64_t tick, const JointVector& motors) const {
  return held_ ? *held_ : sample(tick, motors);
}

JointVector Encoders::sample(std::int64_t tick, const JointVector& motors) const {
  JointVector joints = motors;
  if (history_) {
    const double jitter =
        jitter_ticks_ > 0 ? NoiseStream(trial_, NoiseSource::kJointJitter).normal(tick)[0] : 0;
    const double delay = std::max(0.0, lag_ticks_ + jitter_ticks_ * std::min(jitter, kLargestJitterSigmas));
    joints = history_->ago(delay, [](const JointVector& newer, const JointVector& older, double fraction) {
      return JointVector(newer + fraction * (older - newer));
    });
  }
  std::array<double, 4> draws{};
  for (int i = 0; i < joints.size(); ++i) {
    if (i % 4 == 0) draws = NoiseStream(trial_, NoiseSource::kJointAngle).normal(tick, i / 4);
    joints[i] += sigma_ * draws[i % 4];
  }
  return joints;
}

}  // namespace plumbline
