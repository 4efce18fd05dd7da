#include "monte_carlo.hpp"

#include "sweep/scheduler.hpp"

namespace plumbline {

MonteCarlo::MonteCarlo(std::shared_ptr<const Scenario> scenario, int trials, std::uint64_t seed)
    : scenario_(std::move(scenario)),
      plan_(scenario_->source(), {}, trials, seed),
      results_(plan_),
      thread_([this] { run(); }) {}

void MonteCarlo::run() {
  Dealer dealer(
      plan_, 0,
      [this](const FinishedBatch& batch) {
        const std::lock_guard lock(mutex_);
        for (const Outcome& outcome : batch.outcomes) results_.append(outcome);
      },
      &cancelled_);
  // One core is left for the window.
  work_on(plan_, dealer, std::max(1, static_cast<int>(std::thread::hardware_concurrency()) - 1));
  ended_ = true;
}

bool MonteCarlo::is_of(const Scenario& scenario) const {
  return &scenario == scenario_.get() || scenario.to_yaml() == scenario_->to_yaml();
}

bool MonteCarlo::has(const std::string& metric) const {
  return std::ranges::count(plan_.metric_names(), metric) > 0;
}

size_t MonteCarlo::done() const {
  const std::lock_guard lock(mutex_);
  return results_.rows();
}

size_t MonteCarlo::failed() const {
  const std::lock_guard lock(mutex_);
  return results_.failed(0);
}

std::vector<double> MonteCarlo::values(const std::string& metric) const {
  const std::lock_guard lock(mutex_);
  return has(metric) ? results_.values(0, results_.metric_index(metric)) : std::vector<double>();
}

MetricSummary MonteCarlo::summary(const std::string& metric) const {
  const std::lock_guard lock(mutex_);
  return has(metric) ? results_.summary(0, results_.metric_index(metric)) : MetricSummary{};
}

}  // namespace plumbline
