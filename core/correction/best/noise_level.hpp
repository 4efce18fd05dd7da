#pragma once

#include "geometry/rotation.hpp"
#include "model.hpp"

namespace plumbline {

/// variance = rest^2 + (timing * speed)^2, with both levels learned from residuals. Each residual moves each
/// level by its share of the variance, which climbs the likelihood.
class NoiseLevel {
 public:
  NoiseLevel(double rest, double least_rest) : rest_(square(rest)), least_rest_(square(least_rest)) {}

  [[nodiscard]] double variance(double speed = 0) const { return rest_ + timing_ * square(speed); }
  [[nodiscard]] double timing_variance() const { return timing_; }

  /// `squared` is a residual's mean square over its axes, and `step` the time since the last.
  void learn(double squared, double speed, double step) {
    const double expected = variance(speed);
    // The first residuals count for more, so that the first guess is soon forgotten.
    const double gain = std::min(kLargestGain, std::max(step / kNoise.memory, kFirstGain / ++count_));
    const double change = gain * (std::min(squared / expected, kNoise.largest_step) - 1);
    const double resting = rest_ / expected;
    rest_ = std::max(least_rest_, rest_ * (1 + change * resting));
    timing_ = std::max(square(kNoise.least_timing), timing_ * (1 + change * (1 - resting)));
  }

 private:
  static constexpr double kFirstGain = 3;
  static constexpr double kLargestGain = 0.2;

  double rest_;
  double least_rest_;
  double timing_ = square(kNoise.timing);
  double count_ = 0;
};

/// A level that rises at once and fades slowly: errors come in bursts.
class Peak {
 public:
  double add(double value, double step) {
    return level_ = std::max(value, level_ * std::max(0.0, 1 - step / kNoise.calming));
  }
  [[nodiscard]] double level() const { return level_; }

 private:
  double level_ = 0;
};

/// How far a signal has lately strayed from its mean, at the most.
template <typename Value>
class Sway {
 public:
  void add(const Value& value, double step) {
    elapsed_ += step;
    const double gain = elapsed_ > 0 ? step / std::min(elapsed_, kBase.sway_memory) : 1;
    mean_ += gain * (value - mean_);
    squared_ = std::max(squared_ * (1 - step / kBase.sway_memory), (value - mean_).squaredNorm());
  }
  [[nodiscard]] double squared() const { return squared_; }
  [[nodiscard]] double elapsed() const { return elapsed_; }

 private:
  Value mean_ = Value::Zero();
  double squared_ = 0;
  double elapsed_ = 0;
};

}  // namespace plumbline
