#include "numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstdlib>

namespace plumbline {
namespace {

template <typename Number>
std::optional<Number> parse(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc()) return std::nullopt;
  if (end == text.data() + text.size()) return value;
  if (*end != ',') return std::nullopt;
  std::string with_point(text);
  with_point[end - text.data()] = '.';
  return parse<Number>(with_point);
}

/// Plain digits with an optional point, which nearly every stamp is. The general parser for long double is
/// slow.
std::optional<long double> parse_plain_decimal(std::string_view text) {
  std::uint64_t digits = 0;
  long double divisor = 1;
  const size_t point = text.find('.');
  if (text.empty() || text == "." || text.size() > (point == std::string_view::npos ? 19 : 20))
    return std::nullopt;
  for (size_t i = 0; i < text.size(); ++i) {
    if (i == point) continue;
    if (text[i] < '0' || text[i] > '9') return std::nullopt;
    digits = 10 * digits + (text[i] - '0');
    if (i > point) divisor *= 10;
  }
  return digits / divisor;
}

/// Seconds east of UTC, from "", "Z", "+02", "+0200" or "+02:00".
std::optional<int> parse_zone(std::string_view zone) {
  if (zone.empty() || zone == "Z" || zone == "z") return 0;
  if (zone.size() < 3 || zone.size() > 6 || (zone[0] != '+' && zone[0] != '-')) return std::nullopt;
  const auto hours = parse<int>(zone.substr(1, 2));
  const auto minutes = zone.size() > 4 ? parse<int>(zone.substr(zone.size() - 2)) : 0;
  if (!hours || !minutes) return std::nullopt;
  return (zone[0] == '-' ? -60 : 60) * (*hours * 60 + *minutes);
}

std::optional<long double> parse_iso_date(std::string_view text) {
  if (text.size() < 19 || text[4] != '-' || text[7] != '-' || text[13] != ':' || text[16] != ':')
    return std::nullopt;
  const size_t zone_start = std::min(text.find_first_of("Zz+-", 19), text.size());
  const auto year = parse<int>(text.substr(0, 4));
  const auto month = parse<unsigned>(text.substr(5, 2));
  const auto day = parse<unsigned>(text.substr(8, 2));
  const auto hour = parse<int>(text.substr(11, 2));
  const auto minute = parse<int>(text.substr(14, 2));
  const auto second = parse<long double>(text.substr(17, zone_start - 17));
  const auto zone = parse_zone(text.substr(zone_start));
  if (!year || !month || !day || !hour || !minute || !second || !zone) return std::nullopt;
  const auto date = std::chrono::year(*year) / std::chrono::month(*month) / std::chrono::day(*day);
  if (!date.ok()) return std::nullopt;
  const std::int64_t days = std::chrono::sys_days(date).time_since_epoch().count();
  return days * 86400 + *hour * 3600 + *minute * 60 - *zone + *second;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) { return parse<double>(text); }

std::optional<std::uint64_t> parse_whole_number(std::string_view text) { return parse<std::uint64_t>(text); }

std::optional<long double> parse_stamp(std::string_view text) {
  if (const auto plain = parse_plain_decimal(text)) return plain;
  if (const auto date = parse_iso_date(text)) return date;
  return parse<long double>(text);
}

std::string format_stamp(std::int64_t nanoseconds) {
  const std::int64_t size = std::abs(nanoseconds);
  std::string text =
      fmt::format("{}{}.{:09}", nanoseconds < 0 ? "-" : "", size / 1'000'000'000, size % 1'000'000'000);
  if (text.ends_with("000")) text.resize(text.size() - 3);
  return text;
}

}  // namespace plumbline
