#include "journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <fstream>

#include "io/text/numbers.hpp"
#include "io/text/table_reader.hpp"
#include "plumbline/files.hpp"
#include "result_json.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

constexpr const char* kSettings = "sweep.json";
constexpr const char* kPartial = "trials.partial.csv";
constexpr const char* kComplete = "trials.csv";
/// The summary goes first when they are removed, since it marks a sweep as finished.
constexpr std::array kOwnFiles{"summary.json", "report.html", kComplete, kPartial, kSettings};

/// A later release may add keys, whose defaults change nothing, so only the stored ones are compared.
void check_same_settings(const KeyFile& stored, const SweepPlan& plan) {
  const KeyFile now({"", sweep_settings_json(plan)});
  const auto shown = [](const KeyEntry* entry) {
    return entry == nullptr ? "not set" : quote(fmt::format("{}", fmt::join(entry->values, ",")));
  };
  const auto varied = [](const KeyFile& file) {
    KeyEntry keys{"vary"};
    for (const KeyEntry& entry : file.entries()) {
      if (entry.key.starts_with("vary.")) keys.values.push_back(entry.key.substr(5));
    }
    return keys;
  };
  const auto compare = [&](const KeyEntry& old, const KeyEntry* current) {
    const auto same = [](const std::string& a, const std::string& b) {
      return a == b || (a.find_first_of(".e") != std::string::npos && parse_number(a) &&
                        parse_number(a) == parse_number(b));
    };
    if (current != nullptr && std::ranges::equal(old.values, current->values, same)) return;
    const std::string key = old.key.starts_with("scenario.") ? old.key.substr(9) : old.key;
    stored.text().fail(
        0,
        fmt::format("this sweep was made with other settings: {} was {} and is now {}. Resume with the same "
                    "settings, or choose another --out.",
                    quote(key), shown(&old), shown(current)));
  };
  const KeyEntry now_varied = varied(now);
  compare(varied(stored), &now_varied);
  for (const KeyEntry& entry : stored.entries()) {
    if (entry.key != "version" && entry.key != "name") compare(entry, now.find(entry.key));
  }
}

/// The outcome in a line of trials.csv, if writing it again gives the same line.
std::optional<Outcome> parse_row(const SweepPlan& plan, size_t row, const std::string& line) {
  std::vector<std::string_view> fields;
  split_fields(line, ',', fields);
  const size_t first = 2 + plan.axes().size();
  if (fields.size() != first + plan.metric_names().size() + 1) return std::nullopt;
  Outcome outcome{.failure = std::string(fields.back())};
  for (size_t at = 0; (at = outcome.failure.find("\"\"", at)) != std::string::npos;)
    outcome.failure.erase(at++, 1);
  for (size_t i = first; outcome.failure.empty() && i + 1 < fields.size(); ++i)
    outcome.metrics.push_back(parse_number(fields[i]).value_or(NAN));
  std::string again;
  append_trial_line(plan, row, outcome, again);
  return again == line + "\n" ? std::optional(outcome) : std::nullopt;
}

}  // namespace

Journal::Descriptor::~Descriptor() {
  if (value >= 0) close(value);
}

Journal::Journal(fs::path folder, Mode mode, SweepResults& results) : folder_(std::move(folder)) {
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
    start(results.plan());
  } else {
    throw InputError(fmt::format(
        "{}: the folder already holds results ({}). {} --overwrite to replace them, or choose another --out.",
        folder_.string(), *existing,
        fs::exists(folder_ / kSettings) ? "Give --resume to continue that sweep," : "Give"));
  }
}

void Journal::open_rows(size_t keep_bytes) {
  rows_.value = open((folder_ / kPartial).c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (rows_.value < 0 || ftruncate(rows_.value, static_cast<off_t>(keep_bytes)) != 0)
    fail_to_write(folder_ / kPartial);
}

void Journal::start(const SweepPlan& plan) {
  for (const char* name : kOwnFiles) fs::remove(folder_ / name);
  write_file(folder_ / kSettings, sweep_settings_json(plan));
  open_rows(0);
  write_all(rows_.value, trials_header(plan), folder_ / kPartial);
}

void Journal::resume(SweepResults& results) {
  const SweepPlan& plan = results.plan();
  const KeyFile stored = KeyFile::read(folder_ / kSettings);
  stored.check_format();
  check_same_settings(stored, plan);
  if (stored.word("version") != version()) {
    warnings_.push_back(
        fmt::format("Plumbline {} began this sweep, and its rows may differ from what {} gives.",
                    stored.word("version"), version()));
  }
  const fs::path source = folder_ / (fs::exists(folder_ / kPartial) ? kPartial : kComplete);
  std::ifstream stream(source, std::ios::binary);
  size_t sound_bytes = 0;
  std::string line;
  // A line counts only with its line end. Everything from the first damaged one on is run again.
  if (std::getline(stream, line) && !stream.eof()) {
    if (line + "\n" != trials_header(plan)) {
      throw InputError(fmt::format(
          "{}:1: the header is not this sweep's. Restore the file, or start again with --overwrite.",
          source.string()));
    }
    sound_bytes = line.size() + 1;
    while (results.rows() < plan.rows() && std::getline(stream, line) && !stream.eof()) {
      const auto outcome = parse_row(plan, results.rows(), line);
      if (!outcome) {
        warnings_.push_back(fmt::format("{}:{}: the row is damaged, so the sweep goes on from there.",
                                        source.string(), results.rows() + 2));
        break;
      }
      results.append(*outcome);
      sound_bytes += line.size() + 1;
    }
  }
  if (fs::exists(source)) fs::rename(source, folder_ / kPartial);
  open_rows(sound_bytes);
  if (sound_bytes == 0) write_all(rows_.value, trials_header(plan), folder_ / kPartial);
}

void Journal::append(const FinishedBatch& batch) {
  write_all(rows_.value, batch.lines, folder_ / kPartial);
  const auto now = std::chrono::steady_clock::now();
  if (now - synced_at_ < std::chrono::seconds(2)) return;
  synced_at_ = now;
  if (fdatasync(rows_.value) != 0) fail_to_write(folder_ / kPartial);
}

void Journal::finish() {
  if (fsync(rows_.value) != 0 || rename((folder_ / kPartial).c_str(), (folder_ / kComplete).c_str()) != 0)
    fail_to_write(folder_ / kComplete);
}

}  // namespace plumbline
