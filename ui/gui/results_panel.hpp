#pragma once

#include <list>

#include "session.hpp"

namespace plumbline {

/// The shown trial's metrics, and a small Monte Carlo run in the background with its histogram.
class ResultsPanel {
 public:
  ResultsPanel();
  ~ResultsPanel();

  void draw(Session& session);
  /// Starts a run of the session's scenario, or cancels the one under way.
  void start_or_cancel(const Session& session);
  [[nodiscard]] bool busy() const;
  /// Trials finished in the latest run.
  [[nodiscard]] size_t done() const;

 private:
  struct Job;
  void draw_histogram(Session& session, Job& job);

  int trials_ = 200;
  size_t metric_ = 0;
  std::list<Job>
      jobs_;  ///< The latest last. A cancelled one stays until its trial ends, so that nothing waits for it.
};

}  // namespace plumbline
