#include "row_reader.hpp"

#include <fmt/format.h>

#include "io/text/numbers.hpp"
#include "io/text/table_reader.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

bool read_whole_line(std::istream& stream, std::string& line) {
  return std::getline(stream, line) && !stream.eof();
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

RowReader::RowReader(const SweepPlan& plan, std::filesystem::path path)
    : plan_(plan), path_(std::move(path)), stream_(path_, std::ios::binary) {
  std::string header;
  if (!read_whole_line(stream_, header)) return;
  if (header + "\n" != trials_header(plan)) {
    throw InputError(fmt::format(
        "{}:1: the header is not this sweep's. Restore the file, or start again with --overwrite.",
        path_.string()));
  }
  bytes_ = header.size() + 1;
}

std::optional<Outcome> RowReader::next() {
  std::string line;
  if (damage_ || rows_ == plan_.rows() || !read_whole_line(stream_, line)) return std::nullopt;
  auto outcome = parse_row(plan_, rows_, line);
  if (outcome) {
    ++rows_;
    bytes_ += line.size() + 1;
  } else {
    damage_ =
        fmt::format("{}:{}: the row is damaged, so the sweep goes on from there.", path_.string(), rows_ + 2);
  }
  return outcome;
}

std::string first_line(const std::filesystem::path& path) {
  std::ifstream stream(path, std::ios::binary);
  std::string line;
  return read_whole_line(stream, line) ? line : "";
}

}  // namespace plumbline
