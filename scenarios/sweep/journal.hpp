#pragma once

#include <chrono>

#include "scheduler.hpp"

namespace plumbline {

/// A sweep's folder while it runs: its settings in sweep.json, and the finished rows in trials.partial.csv,
/// which becomes trials.csv at the end. Rows are only ever appended, so the process may die at any instant.
class Journal {
 public:
  enum class Mode { kNew, kResume, kOverwrite };

  /// When resuming, the rows already there go into `results`. Throws InputError rather than touch another
  /// sweep's files.
  Journal(std::filesystem::path folder, Mode mode, SweepResults& results);
  Journal(const Journal&) = delete;

  void append(const FinishedBatch& batch);
  /// Puts trials.csv in place.
  void finish();
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Descriptor {
    int value = -1;
    ~Descriptor();
  };

  void start(const SweepPlan& plan);
  void resume(SweepResults& results);
  void open_rows(size_t keep_bytes);

  std::filesystem::path folder_;
  Descriptor lock_;
  Descriptor rows_;
  std::chrono::steady_clock::time_point synced_at_ = std::chrono::steady_clock::now();
  std::vector<std::string> warnings_;
};

}  // namespace plumbline
