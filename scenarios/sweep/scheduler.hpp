#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <optional>

#include "sweep_results.hpp"

namespace plumbline {

/// Consecutive rows of a sweep.
struct Batch {
  size_t first = 0;
  size_t count = 0;
};

struct FinishedBatch {
  size_t first = 0;
  std::vector<Outcome> outcomes;
  std::string lines;  ///< Of trials.csv.
};

/// Where workers get rows and return them. Any thread may call it.
class BatchSource {
 public:
  virtual ~BatchSource() = default;
  /// Hands in a finished batch, if any, and takes up to `wanted` more rows; none when it is time to stop.
  virtual Batch exchange(std::optional<FinishedBatch> finished, size_t wanted) = 0;
};

/// Deals out a sweep's rows, and passes the finished ones on in order, one batch at a time.
class Dealer : public BatchSource {
 public:
  using Sink = std::function<void(const FinishedBatch&)>;
  using Kept = std::function<std::optional<FinishedBatch>(size_t first)>;

  /// Rows before `first_row` are already done. `stop`, if given, ends the dealing when it is set.
  Dealer(const SweepPlan& plan, size_t first_row, Sink sink, const std::atomic<bool>* stop = nullptr)
      : plan_(plan), sink_(std::move(sink)), stop_(stop), dealt_(first_row), passed_(first_row) {}

  /// Rows that `kept` has, from the row it is asked for on, are passed on without being run.
  void reuse(Kept kept) { kept_ = std::move(kept); }
  Batch exchange(std::optional<FinishedBatch> finished, size_t wanted) override;
  /// Throws what the sink threw, if anything; the dealing stopped there.
  void rethrow() const;

 private:
  void pass_on();

  const SweepPlan& plan_;
  Sink sink_;
  Kept kept_;
  const std::atomic<bool>* stop_;
  std::mutex mutex_;
  size_t dealt_;
  size_t passed_;
  std::map<size_t, FinishedBatch> waiting_;
  std::exception_ptr error_;
};

/// Runs batches on `jobs` threads (0 for every core) until the source has no more.
void work_on(const SweepPlan& plan, BatchSource& source, int jobs);

/// Runs a whole sweep in memory.
SweepResults run_sweep(const SweepPlan& plan, int jobs = 0);

}  // namespace plumbline
