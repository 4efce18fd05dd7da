#include "sweep_words.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "figure.hpp"
#include "geometry/rotation.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text.hpp"
#include "sweep/study_file.hpp"

namespace plumbline {
namespace {

/// Null for named cases.
const Field* field_of(const SweepPlan& plan, size_t axis) {
  if (!plan.axes()[axis].cases.empty()) return nullptr;
  return &plan.cells().front().scenario->schema().find(plan.axes()[axis].key);
}

/// To three digits, or as many more as keep them apart.
std::vector<std::string> distinct_texts(const std::vector<double>& numbers, double gain) {
  constexpr int kMostDigits = 12;
  std::vector<std::string> texts(numbers.size());
  for (int digits = 3; digits <= kMostDigits; ++digits) {
    std::ranges::transform(numbers, texts.begin(),
                           [&](double number) { return plain_number(gain * number, digits); });
    if (std::set(texts.begin(), texts.end()).size() == std::set(numbers.begin(), numbers.end()).size()) break;
  }
  return texts;
}

std::string setting_words(const SweepPlan& plan, size_t axis, size_t index) {
  const HandyQuantity quantity = axis_quantity(plan, axis);
  return fmt::format("{} = {}{}{}", quantity.words, axis_values(plan, axis)[index],
                     quantity.unit.empty() ? "" : " ", quantity.unit);
}

}  // namespace

std::string HandyQuantity::label() const {
  return capitalized(words) + (unit.empty() ? "" : " [" + unit + "]");
}

std::string HandyQuantity::number(double value) const {
  return std::isnan(value) ? "none" : plain_number(gain * value);
}

std::string HandyQuantity::range(double low, double high) const {
  if (std::isnan(low + high)) return "none";
  const bool is_rounding = high - low < 1e-5 * std::abs(high);
  return fmt::format("{}", fmt::join(distinct_texts({low, is_rounding ? low : high}, gain), " to "));
}

std::string HandyQuantity::amount(double value) const {
  return number(value) + (unit.empty() ? "" : " " + unit);
}

HandyQuantity handy_quantity(std::string words, const std::string& si_unit, std::span<const double> values) {
  // Thousandths spare a small value its zeros, unless they would give a large one six figures.
  constexpr double kSmall = 0.1;
  constexpr double kLarge = 100;
  const std::string above = si_unit.substr(0, si_unit.find('/'));
  if (above == "rad") return {std::move(words), "deg" + si_unit.substr(above.size()), 1 / kDegree};
  const bool small =
      std::ranges::any_of(values, [](double value) { return value != 0 && std::abs(value) < kSmall; }) &&
      std::ranges::none_of(values, [](double value) { return std::abs(value) >= kLarge; });
  if (small && (above == "m" || above == "s")) return {std::move(words), "m" + si_unit, 1000};
  return {std::move(words), si_unit};
}

HandyQuantity si_quantity(const std::string& name) {
  std::vector<std::string> words = split(name, '_');
  std::string unit;
  if (words.size() > 1 && (words.back() == "m" || words.back() == "rad" || words.back() == "s")) {
    unit = words.back();
    words.pop_back();
  }
  for (std::string& word : words) {
    if (word == "rms") word = "RMS";
    if (parse_number(word)) word += " %";
  }
  return {fmt::format("{}", fmt::join(words, " ")), unit};
}

HandyQuantity named_quantity(const std::string& name, std::span<const double> values) {
  const HandyQuantity plain = si_quantity(name);
  return handy_quantity(plain.words, plain.unit, values);
}

HandyQuantity metric_quantity(const SweepResults& results, size_t metric) {
  const SweepPlan& plan = results.plan();
  const Metric& kind = plan.metrics()[metric];
  if (kind.is_success) return {named_quantity(kind.group, {}).words, "% of trials", 100};
  std::vector<double> means;
  for (size_t other = 0; other < plan.metrics().size(); ++other) {
    if (plan.metrics()[other].group != kind.group) continue;
    for (size_t cell = 0; cell < plan.cells().size(); ++cell)
      means.push_back(results.summary(cell, other).mean);
  }
  return named_quantity(kind.group, means);
}

HandyQuantity member_quantity(const SweepResults& results, size_t metric) {
  const Metric& kind = results.plan().metrics()[metric];
  HandyQuantity quantity = metric_quantity(results, metric);
  if (kind.group != kind.name) quantity.words += " (" + kind.label + ")";
  return quantity;
}

HandyQuantity axis_quantity(const SweepPlan& plan, size_t axis) {
  const Field* field = field_of(plan, axis);
  if (field == nullptr) return {in_words(plan.axes()[axis].key)};
  const std::string section = field->section();
  std::string words =
      section.empty() ? field->key : fmt::format("{} ({})", field->key.substr(section.size() + 1), section);
  std::ranges::replace(words, '.', ' ');
  const std::vector<double> numbers = axis_numbers(plan, axis);
  // Lists stay as they were written.
  return numbers.empty() ? HandyQuantity{in_words(words), field->unit}
                         : handy_quantity(in_words(words), field->unit, numbers);
}

std::string in_words(std::string name) {
  std::ranges::replace(name, '_', ' ');
  return name;
}

std::string capitalized(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z' && !text.starts_with("p95")) text[0] += 'A' - 'a';
  return text;
}

std::string counted(size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<double> axis_numbers(const SweepPlan& plan, size_t axis) {
  std::vector<double> numbers;
  for (const std::string& value : plan.axes()[axis].values) {
    const auto number = parse_number(value);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<size_t> axis_order(const SweepPlan& plan, size_t axis) {
  const std::vector<double> numbers = axis_numbers(plan, axis);
  std::vector<size_t> order(plan.axes()[axis].values.size());
  std::iota(order.begin(), order.end(), 0);
  if (!numbers.empty()) std::ranges::stable_sort(order, {}, [&](size_t i) { return numbers[i]; });
  return order;
}

std::vector<std::string> axis_values(const SweepPlan& plan, size_t axis) {
  const std::vector<double> numbers = axis_numbers(plan, axis);
  return numbers.empty() ? plan.axes()[axis].values : distinct_texts(numbers, axis_quantity(plan, axis).gain);
}

std::string value_words(const SweepPlan& plan, size_t axis, size_t index) {
  const std::string& value = plan.axes()[axis].values[index];
  return choice_color(plan, axis, value) || field_of(plan, axis) == nullptr
             ? value
             : setting_words(plan, axis, index);
}

std::string cell_words(const SweepPlan& plan, size_t cell, const std::vector<size_t>& left_out) {
  std::vector<std::string> parts;
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    const size_t index = cell / plan.stride(axis) % plan.axes()[axis].values.size();
    const bool is_whole_budget =
        plan.axes()[axis].key == kBudgetKey && plan.axes()[axis].values[index] == "all";
    if (!is_whole_budget && std::ranges::find(left_out, axis) == left_out.end())
      parts.push_back(setting_words(plan, axis, index));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string cell_label(const SweepPlan& plan, size_t cell, std::optional<size_t> left_out) {
  std::vector<std::string> parts;
  for (size_t axis = 0; axis < plan.axes().size(); ++axis) {
    if (axis == left_out) continue;
    const std::string& value = plan.cells()[cell].values[axis];
    const auto number = parse_number(value);
    parts.push_back(plan.axes()[axis].key + "=" + (number ? fmt::format("{:.3g}", *number) : value));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string axis_meaning(const SweepPlan& plan, size_t axis) {
  const Field* field = field_of(plan, axis);
  return field == nullptr ? "" : field->help.empty() ? field->key : field->key + ": " + field->help;
}

std::string trial_conditions(const SweepResults& results, const std::vector<size_t>& cells,
                             const std::vector<size_t>& shown_axes) {
  const SweepPlan& plan = results.plan();
  size_t failed = 0;
  for (const size_t cell : cells) failed += results.failed(cell);
  const std::string held = cell_words(plan, cells.front(), shown_axes);
  return fmt::format(
      "{}{}{}.{}", counted(plan.trials(), "trial"), cells.size() > 1 ? " each" : "",
      held.empty() ? "" : ", with " + held,
      failed == 0 ? ""
                  : fmt::format(" Left out: {} of {} that failed.", failed, cells.size() * plan.trials()));
}

std::optional<Color> choice_color(const SweepPlan& plan, size_t axis, const std::string& value) {
  const Field* field = field_of(plan, axis);
  if (field == nullptr) return std::nullopt;
  const size_t place = std::ranges::find(field->choices, value) - field->choices.begin();
  return place < field->choice_colors.size() ? std::optional(field->choice_colors[place]) : std::nullopt;
}

}  // namespace plumbline
