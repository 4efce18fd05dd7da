#include "scheduler.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <utility>

namespace plumbline {
namespace {

/// Long enough that dealing costs nothing, short enough to balance the load and to lose little in a crash.
constexpr double kBatchSeconds = 0.05;

void work_until_done(const SweepPlan& plan, BatchSource& source) {
  size_t wanted = 1;

  for (Batch batch = source.exchange(std::nullopt, wanted); batch.count > 0;) {
    const auto start = std::chrono::steady_clock::now();
    FinishedBatch finished{batch.first};
    finished.outcomes.reserve(batch.count);
    for (size_t row = batch.first; row < batch.first + batch.count; ++row) {
      // Isolation keeps a trial's own parallel loops from picking up another worker's whole loop.
      tbb::this_task_arena::isolate([&] { finished.outcomes.push_back(plan.run_row(row)); });
      append_trial_line(plan, row, finished.outcomes.back(), finished.lines);
    }
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();

    wanted = static_cast<size_t>(
        std::clamp(batch.count * kBatchSeconds / std::max(seconds, 1e-6), 1.0, 4.0 * batch.count));
    batch = source.exchange(std::move(finished), wanted);
  }
}

}  // namespace

void Dealer::pass_on() {
  for (auto next = waiting_.begin(); !error_ && next != waiting_.end() && next->first == passed_;
       next = waiting_.erase(next)) {
    sink_(next->second);
    passed_ += next->second.outcomes.size();
  }
}

Batch Dealer::exchange(std::optional<FinishedBatch> finished, size_t wanted) {
  const std::lock_guard lock(mutex_);
  if (finished) waiting_.emplace(finished->first, std::move(*finished));
  try {
    pass_on();
    while (kept_ && !error_ && dealt_ < plan_.rows()) {
      auto kept = kept_(dealt_);
      if (!kept) break;
      dealt_ += kept->outcomes.size();
      waiting_.emplace(kept->first, std::move(*kept));
      pass_on();
    }
  } catch (...) {
    error_ = std::current_exception();
  }
  if (error_ || (stop_ != nullptr && *stop_) || dealt_ == plan_.rows()) return {};
  // The next cell's trials may be far slower than this one's, so its first batches are small.
  const size_t in_cell = dealt_ % plan_.trials();
  const Batch batch{dealt_, std::min({wanted, plan_.trials() - in_cell, 1 + in_cell})};
  dealt_ += batch.count;
  return batch;
}

void Dealer::rethrow() const {
  if (error_) std::rethrow_exception(error_);
}

void work_on(const SweepPlan& plan, BatchSource& source, int jobs) {
  const int cores = tbb::info::default_concurrency();
  if (jobs == 0) jobs = cores;
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, std::max(jobs, cores));
  tbb::task_arena(jobs).execute([&] {
    tbb::parallel_for(
        0, jobs, [&](int /*worker*/) { work_until_done(plan, source); }, tbb::simple_partitioner());
  });
}

SweepResults run_sweep(const SweepPlan& plan, int jobs) {
  SweepResults results(plan);
  Dealer dealer(plan, 0, [&](const FinishedBatch& batch) {
    for (const Outcome& outcome : batch.outcomes) results.append(outcome);
  });
  work_on(plan, dealer, jobs);
  dealer.rethrow();
  return results;
}

}  // namespace plumbline
