#pragma once

#include <list>

#include "monte_carlo.hpp"
#include "session.hpp"

namespace plumbline {

/// The shown trial's metrics and a small Monte Carlo run, each beside the pinned run's.
class ResultsPanel {
 public:
  void draw(Session& session);
  /// Starts trials of the session's scenario and of the pinned one, or cancels those under way.
  void start_or_cancel(const Session& session);
  [[nodiscard]] bool busy() const { return std::ranges::any_of(runs_, &MonteCarlo::busy); }
  /// Trials finished in the latest run.
  [[nodiscard]] size_t done() const { return runs_.empty() ? 0 : runs_.back().done(); }

  int trials = 200;

 private:
  /// The trials of the pinned run's scenario, unless those are the latest. Null if there are none.
  [[nodiscard]] const MonteCarlo* pinned_trials(const Session& session) const;
  void draw_trials(Session& session, const std::vector<Metric>& metrics);
  void draw_rivals(const std::vector<Metric>& metrics, const Metric& shown, const MonteCarlo* pinned);
  void draw_outcome(const Session& session, const std::vector<Metric>& metrics);

  std::string metric_;
  int generation_ = -1;
  /// The latest last. A cancelled one stays until its trial ends, so that nothing waits for it.
  std::list<MonteCarlo> runs_;
};

}  // namespace plumbline
