#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace plumbline {

/// A number with a decimal point or comma, including nan and inf; nothing for any other text.
std::optional<double> parse_number(std::string_view text);

/// Digits alone, exact to 64 bits; nothing for any other text.
std::optional<std::uint64_t> parse_whole_number(std::string_view text);

/// A stamp in its file's unit, exact to 19 digits; an ISO 8601 date gives seconds since 1970.
std::optional<long double> parse_stamp(std::string_view text);

/// Nanoseconds as seconds, exactly, with six or nine decimals.
std::string format_stamp(std::int64_t nanoseconds);

}  // namespace plumbline
