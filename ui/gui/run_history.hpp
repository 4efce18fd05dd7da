#pragma once

#include <map>

#include "engine/experiment.hpp"

namespace plumbline {

/// One recorded tick.
struct Snapshot {
  double time = 0;
  Scene scene;
  std::vector<float> values;  ///< Of the signals.
};

/// A run's past, within fixed bounds of count and memory: when it is full, it keeps every second snapshot.
class RunHistory {
 public:
  static constexpr size_t kMostSnapshots = 6000;
  static constexpr size_t kMostLayerBytes = size_t{160} << 20;

  [[nodiscard]] bool wants(std::int64_t tick) const { return tick % stride_ == 0; }
  void add(const Experiment& experiment);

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
  std::int64_t stride_ = 1;
  size_t layer_bytes_ = 0;
};

}  // namespace plumbline
