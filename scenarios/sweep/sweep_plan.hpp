#pragma once

#include "engine/scenario.hpp"

namespace plumbline {

/// Settings that a sweep applies together.
struct NamedCase {
  std::optional<ScenarioSource> scenario;  ///< In place of the sweep's, whose overrides still apply.
  std::vector<Setting> settings;
};

/// A key and the values that a sweep gives it, or else a name for some cases and their names.
struct Axis {
  std::string key;
  std::vector<std::string> values;
  std::string origin = "--vary";
  std::vector<NamedCase> cases;  ///< None, or one for each value.

  /// From KEY=A,B,C, KEY=lin:FROM:TO:COUNT or KEY=log:FROM:TO:COUNT.
  static Axis parse(const Setting& setting);
};

/// Every combination of the axes' values, each a cell that runs the same trials.
class SweepPlan {
 public:
  static constexpr double kMaxCells = 10'000;
  static constexpr double kMaxRows = 100'000'000;

  struct Cell {
    std::vector<std::string> values;  ///< One for each axis.
    std::shared_ptr<const Scenario> scenario;
  };

  /// Checks every cell's settings before any trial runs.
  SweepPlan(const ScenarioSource& source, std::vector<Axis> axes, std::uint64_t trials, std::uint64_t seed);

  /// Leaves only these metrics, in this order. Does nothing if there are none, or if one is unknown.
  void keep_metrics(const std::vector<std::string>& names);

  [[nodiscard]] const ScenarioSource& source() const { return source_; }
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  /// The last axis changes fastest.
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }
  [[nodiscard]] const std::vector<Metric>& metrics() const { return metrics_; }
  [[nodiscard]] const std::vector<std::string>& metric_names() const { return metric_names_; }
  [[nodiscard]] size_t trials() const { return trials_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  /// Rows go cell by cell, and trial by trial within each.
  [[nodiscard]] size_t rows() const { return cells_.size() * trials_; }
  /// How far apart the cells are that differ by one step of this axis.
  [[nodiscard]] size_t stride(size_t axis) const;
  /// The cells in which this axis has its first value.
  [[nodiscard]] std::vector<size_t> first_cells(size_t axis) const;
  [[nodiscard]] std::string replay_command(size_t cell, size_t trial) const;
  /// A cell's Setup::bounds(), in the order of metrics().
  [[nodiscard]] std::vector<double> bounds(size_t cell) const {
    return kept(cells_[cell].scenario->setup().bounds());
  }
  [[nodiscard]] Outcome run_row(size_t row) const;

 private:
  [[nodiscard]] std::vector<double> kept(std::vector<double> values) const;

  ScenarioSource source_;
  std::vector<Axis> axes_;
  size_t trials_;
  std::uint64_t seed_;
  std::vector<Cell> cells_;
  std::vector<Metric> metrics_;
  std::vector<std::string> metric_names_;
  std::vector<size_t> kept_;  ///< Places among the setup's metrics; empty if all are kept.
};

}  // namespace plumbline
