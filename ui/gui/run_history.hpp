#pragma once

#include <cmath>

#include "engine/experiment.hpp"

namespace plumbline {

/// A signal at a recorded tick, with its extremes over the ticks since the one recorded before.
struct Reading {
  float value = NAN;
  float least = NAN;
  float most = NAN;

  void cover(const Reading& other) {
    least = std::fmin(least, other.least);
    most = std::fmax(most, other.most);
  }
};

/// One recorded tick.
struct Snapshot {
  double time = 0;
  Scene scene;
  std::vector<Reading> readings;  ///< Of the signals.
};

/// A run's past, within fixed bounds of count and memory: when it is full, it keeps every second snapshot.
/// No signal loses its peaks by that.
class RunHistory {
 public:
  static constexpr size_t kMostSnapshots = 6000;
  static constexpr size_t kMostLayerBytes = size_t{160} << 20;

  [[nodiscard]] bool wants(std::int64_t tick) const { return tick % stride_ == 0; }
  void add(double time, Scene scene, std::vector<Signal> signals);
  /// Notes the signals of a tick that is not recorded.
  void pass(const std::vector<Signal>& signals);

  [[nodiscard]] const std::vector<Snapshot>& snapshots() const { return snapshots_; }
  [[nodiscard]] const std::vector<Signal>& signals() const { return signals_; }
  /// The last snapshot at or before a time, or else the first. There must be one.
  [[nodiscard]] size_t index_at(double time) const;
  [[nodiscard]] double end() const { return snapshots_.empty() ? 0 : snapshots_.back().time; }

 private:
  void thin();
  void count_layers(size_t index);

  std::vector<Snapshot> snapshots_;
  std::vector<Signal> signals_;
  std::vector<Reading> pending_;  ///< For the next snapshot.
  std::int64_t stride_ = 1;
  size_t layer_bytes_ = 0;
};

}  // namespace plumbline
