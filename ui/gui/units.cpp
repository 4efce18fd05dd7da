#include "units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/sweep_words.hpp"

namespace plumbline {
namespace {

bool is_si(const std::string& unit) { return unit == "m" || unit == "rad" || unit == "s"; }

}  // namespace

std::string ShownUnit::number(double value) const {
  const double shown = value * factor;
  if (std::isnan(shown)) return "-";
  const double size = std::abs(shown);
  if (size == 0 || size < 1e-3 || size >= 1e6) return fmt::format("{:.2g}", shown);
  if (name.empty() && shown == std::round(shown)) return fmt::format("{:.0f}", shown);
  return fmt::format("{:.{}f}", shown, std::max(0, 2 - static_cast<int>(std::floor(std::log10(size)))));
}

Quantity Quantity::of_panel(const std::string& panel) {
  const size_t bracket = panel.rfind(" [");
  if (bracket == std::string::npos || !panel.ends_with(']')) return {panel};
  return {panel.substr(0, bracket), panel.substr(bracket + 2, panel.size() - bracket - 3)};
}

Quantity Quantity::of_metric(const std::string& name) {
  const HandyQuantity plain = si_quantity(name);
  return {plain.words, plain.unit};
}

ShownUnit Quantity::handy_unit(double size) const {
  return is_si(unit) && size != 0 && std::abs(size) < 1 ? ShownUnit{"m" + unit, 1000} : ShownUnit{unit};
}

std::string Quantity::title(const ShownUnit& shown) const {
  return shown.name.empty() ? words : fmt::format("{} [{}]", words, shown.name);
}

std::string Quantity::text(double value) const {
  const ShownUnit shown = handy_unit(value);
  return shown.number(value) + (shown.name.empty() || std::isnan(value) ? "" : " " + shown.name);
}

}  // namespace plumbline
