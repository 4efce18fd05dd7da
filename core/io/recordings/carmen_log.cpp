#include "carmen_log.hpp"

#include <fmt/format.h>

#include "columns.hpp"
#include "geometry/rotation.hpp"
#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

/// After the ranges: two poses and the stamp, then the host and the logger's stamp, which old logs lack.
constexpr size_t kFieldsToStamp = 7;
constexpr size_t kFieldsAfterRanges = 9;

/// A spreadsheet may have changed the blanks to another separator, quoted the fields or added an index.
std::vector<std::string_view> fields_of(std::string_view line, std::string_view keyword) {
  const size_t at = lowercase(line.substr(0, 24)).find(keyword);
  std::vector<std::string_view> fields;
  if (at == std::string::npos ||
      line.substr(0, at).find_first_not_of("0123456789 \t,;\"") != std::string_view::npos)
    return fields;
  const size_t after = std::min(line.find_first_not_of('"', at + keyword.size()), line.size() - 1);
  if (std::isalnum(static_cast<unsigned char>(line[after])) != 0 && after >= at + keyword.size())
    return fields;
  split_fields(line.substr(after), line[after] == ',' || line[after] == ';' ? line[after] : ' ', fields);
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  if (fields.empty() || !fields[0].empty()) fields.insert(fields.begin(), keyword);
  return fields;
}

/// A row may end at its stamp only if the log's first row does.
bool is_cut_short(const std::vector<std::string_view>& row, const std::vector<std::string_view>& first_row) {
  const double count = row.size() > 1 ? parse_number(row[1]).value_or(0) : 1;
  const double to_stamp = count + 2 + kFieldsToStamp;
  return row.size() < to_stamp + (first_row.size() > to_stamp ? 1 : 0);
}

}  // namespace

std::string_view CarmenLog::line_at(const Place& place) const {
  return std::string_view(text_.content).substr(place.start, place.length);
}

CarmenLog::CarmenLog(Text text) : text_(std::move(text)) {
  size_t lost = 0;
  std::optional<PlanarPose> offset;
  bool offset_is_fixed = true;
  for (LineReader lines(text_); lines.next();) {
    read_parameter(lines.line(), lines.number());
    const auto fields = fields_of(lines.line(), "flaser");
    if (fields.empty()) continue;
    if (lines.is_last() && !rows_.empty() && is_cut_short(fields, fields_of(line_at(rows_[0]), "flaser"))) {
      warnings_.push_back(fmt::format("{}: skipped 1 last line that was cut short.", text_.name));
      break;
    }
    if (rows_.size() >= limits::kRows)
      text_.fail(lines.number(), fmt::format("the log has more than the limit of {} scans. Use a part of it.",
                                             limits::kRows));
    const Place place{lines.number(), static_cast<size_t>(lines.line().data() - text_.content.data()),
                      lines.line().size()};
    const auto row = parse(place);
    lost += row ? 0 : 1;
    if (!row) continue;
    rows_.push_back(place);
    const PlanarPose apart = row->odom_from_foot.inverse() * row->laser_pose;
    if (!offset) offset = apart;
    offset_is_fixed &= (apart.position() - offset->position()).norm() < 0.005 &&
                       std::abs(wrap_angle(apart.yaw - offset->yaw)) < 0.005;
  }
  if (rows_.empty()) text_.fail(0, "there are no scans: no line is a usable FLASER row. Give a CARMEN log.");
  if (lost > 0)
    warnings_.push_back(fmt::format("{}: skipped {} scans whose pose or stamp is NaN.", text_.name, lost));
  // In a log that another mapper has corrected, the laser's pose is that mapper's answer, and is not used.
  const bool offset_is_given = offset->position().norm() > 0.005 || std::abs(offset->yaw) > 0.005;
  if (offset_is_fixed && offset_is_given && offset->position().norm() < 3) foot_from_scanner_ = *offset;
}

void CarmenLog::read_parameter(std::string_view line, size_t number) {
  const auto fields = fields_of(line, "param");
  if (fields.size() < 3) return;
  const auto value = [&](double limit) {
    const double parsed = parse_number(fields[2]).value_or(NAN);
    if (!(std::abs(parsed) <= limit))
      text_.fail(number, fmt::format("{} is {}. Give a number of at most {}.", quote(fields[1]),
                                     quote(fields[2]), limit));
    return parsed;
  };
  if (fields[1] == "robot_frontlaser_offset") foot_from_scanner_.x = value(10);
  if (fields[1] == "plumbline_first_angle") first_angle_ = value(7);
  if (fields[1] == "plumbline_angle_step") angle_step_ = value(7);
  if (fields[1] == "plumbline_max_range") max_range_ = value(1000);
}

std::optional<LaserRow> CarmenLog::parse(const Place& place) const {
  const auto fields = fields_of(line_at(place), "flaser");
  const auto number = [&](size_t index) {
    const auto value = parse_number(fields[index]);
    if (!value)
      text_.fail(place.line, fmt::format("field {} holds {}, which is not a number. Mend or delete the row.",
                                         index + 1, quote(fields[index])));
    return *value;
  };
  const double stated = fields.size() > 1 ? number(1) : 0;
  if (!(stated >= 1 && stated <= limits::kBeams) || stated != std::floor(stated)) {
    text_.fail(
        place.line,
        fmt::format(
            "the count of ranges is {}, but must be from 1 to the limit of {}. Mend or delete the row.",
            stated, limits::kBeams));
  }
  const auto count = static_cast<size_t>(stated);
  const size_t rest = fields.size() - std::min(fields.size(), 2 + count);
  // The host's name, the one field that is not a number, shows whether the count is right.
  const auto is_name = [&](size_t index) { return !parse_stamp(fields[index]); };
  const bool whole =
      rest == kFieldsToStamp
          ? !is_name(fields.size() - 1) && !is_name(fields.size() - 2)
          : rest == kFieldsAfterRanges || (rest > kFieldsToStamp && is_name(2 + count + kFieldsToStamp));
  if (!whole) {
    text_.fail(place.line,
               fmt::format("the row's count says {} ranges, but it holds {}. Mend or delete the row.", count,
                           std::ssize(fields) - 2 - static_cast<std::ptrdiff_t>(kFieldsAfterRanges)));
  }
  // Beams span a half circle: an odd count includes both of its ends.
  LaserRow row{{0, first_angle_.value_or(-kPi / 2),
                angle_step_.value_or(kPi / std::max<size_t>(count - count % 2, 1)), max_range_}};
  row.scan.ranges.resize(count);
  for (size_t i = 0; i < count; ++i)
    row.scan.ranges[i] = static_cast<float>(std::clamp(number(2 + i), -1.0, 1e6));
  const auto pose = [&](size_t first) {
    return PlanarPose{number(first), number(first + 1), number(first + 2)};
  };
  row.laser_pose = pose(2 + count);
  row.odom_from_foot = pose(5 + count);
  const long double stamp = parse_stamp(fields[8 + count]).value_or(NAN);
  const PlanarPose& odometry = row.odom_from_foot;
  if (!std::isfinite(odometry.x + odometry.y + odometry.yaw) ||
      (!std::isfinite(stamp) && !std::isfinite(number(8 + count))))
    return std::nullopt;
  if (std::abs(stamp) > 9e9L ||
      std::abs(odometry.x) + std::abs(odometry.y) + std::abs(odometry.yaw) > limits::kOdometry) {
    text_.fail(place.line, fmt::format("the stamp or the odometry is past its limit (9e9 s, {:g} m). Give "
                                       "seconds, and metres from a nearby origin.",
                                       limits::kOdometry));
  }
  row.stamp_ns = 1000 * std::llround(stamp * 1e6L);
  row.scan.time = to_seconds(row.stamp_ns);
  return row;
}

LaserRow CarmenLog::row(size_t index) const { return *parse(rows_[index]); }

std::string carmen_header(const LaserScan& scan) {
  return fmt::format(
      "# CARMEN Logfile\nPARAM plumbline_first_angle {} 0 plumbline 0\nPARAM plumbline_angle_step {} 0 "
      "plumbline 0\n"
      "PARAM plumbline_max_range {} 0 plumbline 0\n",
      scan.first_angle, scan.angle_step, scan.max_range);
}

std::string carmen_row(const LaserScan& scan, const PlanarPose& odom_from_foot) {
  const std::string pose =
      fmt::format("{:.6f} {:.6f} {:.6f}", odom_from_foot.x, odom_from_foot.y, odom_from_foot.yaw);
  return fmt::format("FLASER {0} {1:.3f} {2} {2} {3:.6f} plumbline {3:.6f}\n", scan.ranges.size(),
                     fmt::join(scan.ranges, " "), pose, scan.time);
}

}  // namespace plumbline
