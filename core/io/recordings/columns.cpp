#include "columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

struct Unit {
  TimeUnit unit;
  const char* name;
  double seconds;
};
constexpr std::array<Unit, 4> kUnits{{{TimeUnit::kSeconds, "s", 1},
                                      {TimeUnit::kMilliseconds, "ms", 1e-3},
                                      {TimeUnit::kMicroseconds, "us", 1e-6},
                                      {TimeUnit::kNanoseconds, "ns", 1e-9}}};

/// Windows counts 100 ns ticks from 1601, and .NET from the year 1. These are each clock's seconds at 1970.
constexpr std::array<std::int64_t, 3> kTickEpochs{0, 11'644'473'600, 62'135'596'800};
constexpr double kTick = 1e-7;  ///< s

/// From 1995 to 2096.
bool is_date(double seconds) { return seconds > 8e8 && seconds < 4e9; }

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

std::optional<double> length_unit_of(const Words& words) {
  if (has_any(words, {"mm", "millimeters", "millimetres"})) return 1e-3;
  if (has_any(words, {"cm", "centimeters", "centimetres"})) return 1e-2;
  if (has_any(words, {"m", "meters", "metres"})) return 1;
  return std::nullopt;
}

std::optional<double> angle_unit_of(const Words& words) {
  if (has_any(words, {"deg", "degs", "degree", "degrees"})) return kDegree;
  if (has_any(words, {"rad", "radian", "radians"})) return 1;
  return std::nullopt;
}

NamedColumns find_named_columns(const std::vector<std::string>& header) {
  NamedColumns columns;
  std::vector<int> position(3, -1);
  std::vector<int> quaternion(4, -1);
  int best_rank = 0;
  for (int i = 0; i < std::ssize(header); ++i) {
    const Words words = words_of(header[i]);
    const auto axis = axis_of(words);
    if (!axis) {
      const bool follows_seconds = columns.stamp == i - 1 && columns.time_unit == TimeUnit::kSeconds;
      if (has_any(words, {"nanosec", "nsecs"}) ||
          (follows_seconds && has_any(words, {"nsec", "nanosecs", "nanoseconds"}))) {
        columns.nanoseconds = i;
      } else if (stamp_rank(words) > best_rank) {
        best_rank = stamp_rank(words);
        columns.stamp = i;
        columns.time_unit = time_unit_of(words);
        columns.ticks = has_any(words, {"100ns"});
      }
      continue;
    }
    if (has_any(words, {"v", "b", "vel", "velocity", "twist", "linear", "angular", "acc", "accel", "gyro",
                        "std", "sigma", "euler", "scale"}))
      continue;
    // Unprefixed names come as x y z, then x y z w.
    const bool rotates = has_any(words, {"q", "r", "o", "rot", "rotation", "quat", "quaternion", "ori",
                                         "orientation", "rvec", "rotvec"});
    const bool places = has_any(words, {"t", "p", "pos", "position", "trans", "translation", "tvec"});
    if (*axis < 3 && position[*axis] < 0 && (places || !rotates)) {
      position[*axis] = i;
      columns.metres_per_unit = length_unit_of(words).value_or(1);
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
  if (std::ranges::min(quaternion) >= 0)
    columns.quaternion = quaternion;
  else if (std::min({quaternion[0], quaternion[1], quaternion[2]}) >= 0)
    columns.rotation_by_axis.assign(quaternion.begin(), quaternion.end() - 1);
  return columns;
}

std::vector<int> StampColumn::after(std::vector<int> columns) {
  nanoseconds_at_ = columns.size();
  if (nanoseconds_) columns.push_back(*nanoseconds_);
  return columns;
}

void StampColumn::add(const TableReader& table) {
  stamps_.push_back(table.stamp() + (nanoseconds_ ? table.value(nanoseconds_at_) / 1e9L : 0));
}

std::vector<std::int64_t> StampColumn::to_nanoseconds(const Text& text, std::optional<TimeUnit> unit,
                                                      std::vector<std::string>& warnings) const {
  std::vector<double> steps;
  for (size_t i = 1; i < stamps_.size(); ++i) {
    if (stamps_[i] > stamps_[i - 1]) steps.push_back(static_cast<double>(stamps_[i] - stamps_[i - 1]));
  }
  const double step = median(steps);
  const double size = median({stamps_.begin(), stamps_.end()});
  if (!unit) unit = unit_;
  // Stamps that make a date in some unit, at a believable rate, are in that unit.
  const double longest_dated_step = steps.size() < 200 ? 900 : 20;
  for (const Unit& candidate : kUnits) {
    if (!unit && !ticks_ && is_date(size * candidate.seconds) &&
        step * candidate.seconds < longest_dated_step)
      unit = candidate.unit;
  }
  const auto epoch = std::ranges::find_if(
      kTickEpochs, [&](std::int64_t start) { return is_date(size * kTick - static_cast<double>(start)); });
  const bool in_ticks =
      !unit && (ticks_ || (epoch != kTickEpochs.end() && step * kTick < longest_dated_step));
  const long double zero = in_ticks && epoch != kTickEpochs.end() ? *epoch * 1e7L : 0;
  if (!unit && !in_ticks) {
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
  const long double gain =
      std::round(1e9 * (unit ? std::ranges::find(kUnits, *unit, &Unit::unit)->seconds : kTick));
  std::vector<std::int64_t> nanoseconds;
  for (const long double stamp : stamps_) {
    if (std::abs((stamp - zero) * gain) > 9e18L) {
      text.fail(
          0,
          fmt::format(
              "the stamp {:g} is too large for the other stamps' unit. Mend its row or give the time unit.",
              static_cast<double>(stamp)));
    }
    nanoseconds.push_back(std::llround((stamp - zero) * gain));
  }
  return nanoseconds;
}

double to_seconds(std::int64_t nanoseconds) { return static_cast<double>(nanoseconds / 1e9L); }

}  // namespace plumbline
