#include "expectation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/numbers.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

[[noreturn]] void refuse(const Expectation& expectation, const std::string& complaint) {
  throw InputError(
      fmt::format("{}: the expectation {} {}", expectation.origin, quote(expectation.text), complaint));
}

constexpr const char* kForm =
    "is not understood. Write STATISTIC(METRIC), then <= or >=, then a number, as in "
    "'mean(position_error_m) <= 0.008'; or 'failed <= N'. In a shell, put it in quotes.";

void read_quantity(std::string_view text, Expectation& expectation) {
  const size_t open = text.find('(');
  if (open == std::string_view::npos || !text.ends_with(')')) refuse(expectation, kForm);
  const std::vector<std::string> names{"mean", "median", "p95", "min", "max"};  // In the enum's order.
  const std::string name(trim(text.substr(0, open)));
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    refuse(expectation, fmt::format("has the unknown statistic {}.{} Choose among: {}.", quote(name),
                                    suggest(name, names), fmt::join(names, ", ")));
  }
  expectation.statistic = static_cast<Expectation::Statistic>(found - names.begin());
  expectation.metric = trim(text.substr(open + 1, text.size() - open - 2));
  expectation.quantity = fmt::format("{}({})", name, expectation.metric);
}

}  // namespace

Expectation Expectation::parse(const std::string& text, const std::string& origin) {
  Expectation expectation{.text = text, .origin = origin, .quantity = "failed"};
  const size_t sign = std::min(text.find("<="), text.find(">="));
  if (sign == std::string::npos) refuse(expectation, kForm);
  expectation.is_upper = text[sign] == '<';
  const std::string_view left = trim(std::string_view(text).substr(0, sign));
  const std::string_view right = trim(std::string_view(text).substr(sign + 2));
  expectation.limit = parse_number(right).value_or(NAN);
  if (!std::isfinite(expectation.limit)) {
    refuse(expectation,
           fmt::format("has the limit {}. Give a finite number in the metric's own unit.", quote(right)));
  }
  if (left != "failed")
    read_quantity(left, expectation);
  else if (!expectation.is_upper || !parse_whole_number(right))
    refuse(expectation, "is not understood. Write 'failed <= N', with a whole number of trials.");
  return expectation;
}

void Expectation::check_metric(const std::vector<std::string>& names) const {
  if (statistic == Statistic::kFailed || std::ranges::find(names, metric) != names.end()) return;
  refuse(*this, fmt::format("names {}, which is not a metric of this sweep.{} Its metrics are: {}.",
                            quote(metric), suggest(metric, names), fmt::join(names, ", ")));
}

}  // namespace plumbline
