#pragma once

#include "scheduler.hpp"
#include "stored_sweep.hpp"

namespace plumbline {

/// The processes that mpirun or srun started together, or this one alone. Rank 0 deals rows to whoever asks,
/// so the load balances itself, and it alone writes.
class Cluster {
 public:
  Cluster();
  Cluster(const Cluster&) = delete;
  /// Rank 0 first turns away any rank that is still asking, so an error there hangs nobody.
  ~Cluster();

  [[nodiscard]] bool leads() const { return rank_ == 0; }
  [[nodiscard]] int size() const { return size_; }

  /// For rank 0: the sweep that is being resumed, since the other ranks may not see its folder.
  void share(std::optional<StoredSweep> stored) { stored_ = std::move(stored); }
  /// For the others: what rank 0 shares.
  [[nodiscard]] std::optional<StoredSweep> shared() const;

  // `jobs` is threads in this process; 0 takes its share of the machine.

  /// For rank 0: works, and serves the other ranks, until the dealer has no more.
  void lead(const SweepPlan& plan, Dealer& dealer, int jobs);
  /// For the others.
  void follow(const SweepPlan& plan, int jobs) const;

 private:
  void serve(BatchSource* source);

  std::optional<StoredSweep> stored_;
  bool joined_ = false;
  int rank_ = 0;
  int size_ = 1;
  int own_cores_ = 0;
  int ranks_left_ = 0;
};

}  // namespace plumbline
