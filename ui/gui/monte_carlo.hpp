#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "engine/scenario.hpp"
#include "sweep/sweep_results.hpp"

namespace plumbline {

/// Trials of one scenario, run in the background.
class MonteCarlo {
 public:
  MonteCarlo(std::shared_ptr<const Scenario> scenario, int trials, std::uint64_t seed);
  ~MonteCarlo() { cancel(); }

  void cancel() { cancelled_ = true; }
  [[nodiscard]] bool busy() const { return !ended_ && !cancelled_; }
  /// A cancelled one ends only when its trials do.
  [[nodiscard]] bool ended() const { return ended_; }
  [[nodiscard]] bool is_of(const Scenario& scenario) const;
  [[nodiscard]] std::uint64_t seed() const { return plan_.seed(); }

  [[nodiscard]] size_t planned() const { return plan_.rows(); }
  [[nodiscard]] size_t done() const;
  [[nodiscard]] size_t failed() const;
  // Of the trials so far; empty if the scenario has no such metric.
  [[nodiscard]] std::vector<double> values(const std::string& metric) const;
  [[nodiscard]] MetricSummary summary(const std::string& metric) const;

 private:
  void run();
  [[nodiscard]] bool has(const std::string& metric) const;

  std::shared_ptr<const Scenario> scenario_;
  SweepPlan plan_;
  SweepResults results_;
  mutable std::mutex mutex_;
  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> ended_ = false;
  std::jthread thread_;
};

}  // namespace plumbline
