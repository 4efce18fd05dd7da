#include "columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

using Words = std::vector<std::string>;

struct Unit {
  TimeUnit unit;
  const char* name;
  double seconds;
};
constexpr std::array<Unit, 4> kUnits{{{TimeUnit::kSeconds, "s", 1},
                                      {TimeUnit::kMilliseconds, "ms", 1e-3},
                                      {TimeUnit::kMicroseconds, "us", 1e-6},
                                      {TimeUnit::kNanoseconds, "ns", 1e-9}}};

/// "pose.Position_X [mm]" gives pose, position, x, mm; "rotW" and "qx" give rot, w and q, x.
Words words_of(const std::string& name) {
  Words words{""};
  for (const char letter : lowercase(name)) {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0)
      words.back() += letter;
    else if (!words.back().empty())
      words.emplace_back();
  }
  constexpr std::array kPrefixes{"q",          "t",        "p",           "r",        "o",
                                 "pos",        "position", "rot",         "rotation", "quat",
                                 "quaternion", "ori",      "orientation", "trans",    "translation"};
  Words parts;
  for (const std::string& word : words) {
    if (word.empty()) continue;
    const std::string stem = word.substr(0, word.size() - 1);
    if (word.back() >= 'w' && std::ranges::find(kPrefixes, stem) != kPrefixes.end()) {
      parts.insert(parts.end(), {stem, word.substr(word.size() - 1)});
    } else {
      parts.push_back(word);
    }
  }
  return parts;
}

bool has_any(const Words& words, std::initializer_list<std::string_view> wanted) {
  return std::ranges::find_first_of(words, wanted) != words.end();
}

/// 0 to 3 for a column named x, y, z or w.
std::optional<int> axis_of(const Words& words) {
  std::optional<int> axis;
  for (const auto& word : words) {
    if (word.size() == 1 && word[0] >= 'w') axis = static_cast<int>(std::string_view("xyzw").find(word[0]));
  }
  return axis;
}

/// How surely a column holds the measurement's time; 0 if it does not.
int stamp_rank(const Words& words) {
  if (has_any(words, {"stamp"})) return 4;
  if (has_any(words, {"timestamp", "timestamps"})) return 3;
  if (has_any(words, {"time", "times", "t", "ts", "datetime"})) return 2;
  return has_any(words, {"sec", "secs", "seconds", "date"}) ? 1 : 0;
}

std::optional<TimeUnit> time_unit_of(const Words& words) {
  if (has_any(words, {"ns", "nsec", "nanoseconds"})) return TimeUnit::kNanoseconds;
  if (has_any(words, {"us", "usec", "microseconds"})) return TimeUnit::kMicroseconds;
  if (has_any(words, {"ms", "msec", "millis", "milliseconds"})) return TimeUnit::kMilliseconds;
  if (has_any(words, {"sec", "secs", "seconds"})) return TimeUnit::kSeconds;
  return std::nullopt;
}

}  // namespace

NamedColumns find_named_columns(const std::vector<std::string>& header) {
  NamedColumns columns;
  std::vector<int> position(3, -1);
  std::vector<int> quaternion(4, -1);
  int best_rank = 0;
  for (int i = 0; i < std::ssize(header); ++i) {
    const Words words = words_of(header[i]);
    const auto axis = axis_of(words);
    if (!axis) {
      if (has_any(words, {"nanosec", "nsecs"})) {
        columns.nanoseconds = i;
      } else if (stamp_rank(words) > best_rank) {
        best_rank = stamp_rank(words);
        columns.stamp = i;
        columns.time_unit = time_unit_of(words);
      }
      continue;
    }
    if (has_any(words, {"v", "b", "vel", "velocity", "twist", "linear", "angular", "acc", "accel", "gyro",
                        "std", "sigma", "euler", "scale"}))
      continue;
    // Unprefixed names come as x y z, then x y z w.
    const bool rotates =
        has_any(words, {"q", "r", "o", "rot", "rotation", "quat", "quaternion", "ori", "orientation"});
    const bool places = has_any(words, {"t", "p", "pos", "position", "trans", "translation"});
    if (*axis < 3 && position[*axis] < 0 && (places || !rotates)) {
      position[*axis] = i;
      columns.metres_per_unit = has_any(words, {"mm"}) ? 1e-3 : has_any(words, {"cm"}) ? 1e-2 : 1;
    } else if (quaternion[*axis] < 0 && !places) {
      quaternion[*axis] = i;
    }
  }
  if (!columns.stamp && columns.nanoseconds) {
    std::swap(columns.stamp, columns.nanoseconds);
    columns.time_unit = TimeUnit::kNanoseconds;
  }
  if (columns.time_unit != TimeUnit::kSeconds) columns.nanoseconds.reset();
  if (std::ranges::min(position) >= 0) columns.position = position;
  if (std::ranges::min(quaternion) >= 0) columns.quaternion = quaternion;
  return columns;
}

std::vector<std::int64_t> StampColumn::to_nanoseconds(const Text& text, std::optional<TimeUnit> unit,
                                                      std::vector<std::string>& warnings) const {
  std::vector<double> steps;
  for (size_t i = 1; i < stamps_.size(); ++i) {
    if (stamps_[i] > stamps_[i - 1]) steps.push_back(static_cast<double>(stamps_[i] - stamps_[i - 1]));
  }
  const double step = median(steps);
  const double size = median({stamps_.begin(), stamps_.end()});
  // Stamps that make a date from 1995 to 2096 in some unit, at a believable rate, are in that unit.
  for (const Unit& candidate : kUnits) {
    const bool is_date = size * candidate.seconds > 8e8 && size * candidate.seconds < 4e9;
    if (!unit && is_date && step * candidate.seconds < (steps.size() < 200 ? 900 : 20)) unit = candidate.unit;
  }
  if (!unit) {
    // A long list is a stream with more than a row every two seconds; a short one may be minutes apart.
    const double longest_step = steps.size() < 200 ? 900 : 2.5;
    const auto fits = [&](const Unit& candidate) {
      return step * candidate.seconds < longest_step && size * candidate.seconds < 4e9;
    };
    const Unit& guess = *std::find_if(kUnits.begin(), kUnits.end() - 1, fits);
    unit = guess.unit;
    if (unit != TimeUnit::kSeconds) {
      warnings.push_back(
          fmt::format("{}: read the stamps as {}, from their spacing. If that is wrong, give the time unit.",
                      text.name, guess.name));
    }
  }
  const long double gain = std::round(1e9 * std::ranges::find(kUnits, *unit, &Unit::unit)->seconds);
  std::vector<std::int64_t> nanoseconds;
  for (const long double stamp : stamps_) {
    if (std::abs(stamp * gain) > 9e18L) {
      text.fail(
          0,
          fmt::format(
              "the stamp {:g} is too large for the other stamps' unit. Mend its row or give the time unit.",
              static_cast<double>(stamp)));
    }
    nanoseconds.push_back(std::llround(stamp * gain));
  }
  return nanoseconds;
}

double to_seconds(std::int64_t nanoseconds) { return static_cast<double>(nanoseconds / 1e9L); }

}  // namespace plumbline
