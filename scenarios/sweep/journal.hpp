#pragma once

#include <chrono>

#include "row_reader.hpp"
#include "scheduler.hpp"
#include "stored_sweep.hpp"

namespace plumbline {

/// A sweep's folder while it runs: its settings in sweep.json, and the finished rows in trials.partial.csv,
/// which becomes trials.csv at the end. Rows are only ever appended, so the process may die at any instant.
///
/// If an estimator has changed since the rows were stored, the sweep is written anew in trials.rerun.csv and
/// sweep.rerun.json, with the rows that still hold copied over. The old files stay as they are until it ends.
class Journal {
 public:
  enum class Mode { kNew, kResume, kOverwrite };

  /// Nothing if no sweep began in the folder.
  static std::optional<StoredSweep> stored_in(const std::filesystem::path& folder);

  /// When resuming, the rows already there go into `results`. Throws InputError rather than touch another
  /// sweep's files.
  Journal(std::filesystem::path folder, Mode mode, SweepResults& results);
  Journal(const Journal&) = delete;

  /// In a rerun, some stored rows from `first` on, if that one still holds. Ask in rising order.
  std::optional<FinishedBatch> kept_rows(size_t first);
  void append(const FinishedBatch& batch);
  /// Puts trials.csv in place.
  void finish();
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Descriptor {
    int value = -1;
    ~Descriptor();
  };

  void start();
  void resume(SweepResults& results);
  void begin_rerun(const KeyFile& stored, const std::vector<std::string>& changed);
  void open_rows(size_t keep_bytes);

  const SweepPlan& plan_;
  std::filesystem::path folder_;
  std::filesystem::path rows_path_;
  Descriptor lock_;
  Descriptor rows_;
  std::optional<RowReader> earlier_rows_;  ///< Only in a rerun.
  std::vector<bool> cell_is_stale_;
  std::chrono::steady_clock::time_point synced_at_ = std::chrono::steady_clock::now();
  std::vector<std::string> warnings_;
};

}  // namespace plumbline
