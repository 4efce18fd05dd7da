#include "journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <set>

#include "plumbline/files.hpp"
#include "result_json.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSettings = "sweep.json";
constexpr const char* kPartial = "trials.partial.csv";
constexpr const char* kComplete = "trials.csv";
constexpr const char* kRerunSettings = "sweep.rerun.json";
constexpr const char* kRerunRows = "trials.rerun.csv";
/// The summary goes first when they are removed, since it marks a sweep as finished.
constexpr std::array kOwnFiles{"summary.json", "report.html",  kComplete, kPartial,
                               kRerunRows,     kRerunSettings, kSettings};
constexpr size_t kRowsCopiedAtOnce = 4096;

fs::path stored_rows(const fs::path& folder) {
  return folder / (fs::exists(folder / kPartial) ? kPartial : kComplete);
}

}  // namespace

Journal::Descriptor::~Descriptor() {
  if (value >= 0) close(value);
}

std::optional<StoredSweep> Journal::stored_in(const fs::path& folder) {
  std::error_code error;
  if (!fs::exists(folder / kSettings, error)) return std::nullopt;
  return StoredSweep{read_text(folder / kSettings, limits::kSettingsFileBytes),
                     first_line(stored_rows(folder))};
}

Journal::Journal(fs::path folder, Mode mode, SweepResults& results)
    : plan_(results.plan()), folder_(std::move(folder)), rows_path_(folder_ / kPartial) {
  write_files(folder_, {});
  lock_.value = open(folder_.c_str(), O_RDONLY | O_CLOEXEC);
  // Some network file systems have no locks; only a lock that is held stops the sweep.
  if (flock(lock_.value, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(
        fmt::format("{}: another sweep is running in this folder. Wait for it, or choose another --out.",
                    folder_.string()));
  }
  const auto* const existing =
      std::ranges::find_if(kOwnFiles, [&](const char* name) { return fs::exists(folder_ / name); });
  if (mode == Mode::kResume && fs::exists(folder_ / kSettings)) {
    resume(results);
  } else if (mode == Mode::kOverwrite || existing == kOwnFiles.end()) {
    start();
  } else {
    throw InputError(fmt::format(
        "{}: the folder already holds results ({}). {} --overwrite to replace them, or choose another --out.",
        folder_.string(), *existing,
        fs::exists(folder_ / kSettings) ? "Give --resume to continue that sweep," : "Give"));
  }
}

void Journal::open_rows(size_t keep_bytes) {
  rows_.value = open(rows_path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (rows_.value < 0 || ftruncate(rows_.value, static_cast<off_t>(keep_bytes)) != 0)
    fail_to_write(rows_path_);
  if (keep_bytes == 0) write_all(rows_.value, trials_header(plan_), rows_path_);
}

void Journal::start() {
  for (const char* name : kOwnFiles) fs::remove(folder_ / name);
  write_file(folder_ / kSettings, sweep_settings_json(plan_));
  open_rows(0);
}

void Journal::resume(SweepResults& results) {
  const KeyFile stored = KeyFile::read(folder_ / kSettings);
  stored.check_format();
  check_same_settings(stored, plan_);
  std::set<std::string> changed;
  for (const SweepPlan::Cell& cell : plan_.cells()) {
    const std::vector<std::string> names = changed_estimators(stored, cell);
    changed.insert(names.begin(), names.end());
    cell_is_stale_.push_back(!names.empty());
  }
  if (!changed.empty()) begin_rerun(stored, {changed.begin(), changed.end()});
  const fs::path source = earlier_rows_ ? rows_path_ : stored_rows(folder_);
  RowReader reader(plan_, source);
  while (const auto outcome = reader.next()) results.append(*outcome);
  if (const auto& damage = reader.damage()) warnings_.push_back(*damage);
  if (fs::exists(source)) fs::rename(source, rows_path_);
  open_rows(reader.bytes());
}

void Journal::begin_rerun(const KeyFile& stored, const std::vector<std::string>& changed) {
  RowReader counter(plan_, stored_rows(folder_));
  size_t stale = 0;
  while (counter.next()) stale += cell_is_stale_[(counter.rows() - 1) / plan_.trials()] ? 1 : 0;
  if (const auto& damage = counter.damage()) warnings_.push_back(*damage);
  if (stale > 0) {
    warnings_.push_back(
        fmt::format("The {} {} changed since Plumbline {} began this sweep, so {} of its {} stored trials "
                    "are run again. The "
                    "stored files stay as they are until that is done.",
                    fmt::join(changed, " and the "), changed.size() == 1 ? "has" : "have",
                    stored.word("version"), stale, counter.rows()));
  }
  earlier_rows_.emplace(plan_, stored_rows(folder_));
  rows_path_ = folder_ / kRerunRows;
  const std::string settings = with_present_revisions(stored.text(), plan_);
  const fs::path path = folder_ / kRerunSettings;
  if (fs::exists(path) && read_text(path, limits::kSettingsFileBytes).content == settings) return;
  fs::remove(rows_path_);  // Yet other revisions made them.
  write_file(path, settings);
}

std::optional<FinishedBatch> Journal::kept_rows(size_t first) {
  const size_t cell = first / plan_.trials();
  if (!earlier_rows_ || cell_is_stale_[cell]) return std::nullopt;
  const size_t end = std::min(first + kRowsCopiedAtOnce, (cell + 1) * plan_.trials());
  FinishedBatch batch{first};
  for (size_t row = earlier_rows_->rows(); row < end; ++row) {
    auto outcome = earlier_rows_->next();
    if (!outcome) break;
    if (row < first) continue;
    append_trial_line(plan_, row, *outcome, batch.lines);
    batch.outcomes.push_back(std::move(*outcome));
  }
  return batch.outcomes.empty() ? std::nullopt : std::optional(std::move(batch));
}

void Journal::append(const FinishedBatch& batch) {
  write_all(rows_.value, batch.lines, rows_path_);
  const auto now = std::chrono::steady_clock::now();
  if (now - synced_at_ < std::chrono::seconds(2)) return;
  synced_at_ = now;
  if (fdatasync(rows_.value) != 0) fail_to_write(rows_path_);
}

void Journal::finish() {
  // A summary of the old rows must not stand beside the new ones.
  if (earlier_rows_) fs::remove(folder_ / kOwnFiles.front());
  if (fsync(rows_.value) != 0 || rename(rows_path_.c_str(), (folder_ / kComplete).c_str()) != 0)
    fail_to_write(folder_ / kComplete);
  if (!earlier_rows_) return;
  // The revisions come last, so that no old row ever passes for a new one.
  fs::remove(folder_ / kPartial);
  fs::rename(folder_ / kRerunSettings, folder_ / kSettings);
}

}  // namespace plumbline
