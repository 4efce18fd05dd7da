#include "carmen_row.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "columns.hpp"
#include "geometry/rotation.hpp"
#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

/// The laser's pose and the odometry's.
constexpr size_t kPoseFields = 6;
/// The stamp, then the host and the logger's stamp, which old FLASER rows lack.
constexpr size_t kStampFields = 3;
/// Between a ROBOTLASER1 row's poses and its stamp: two speeds and two safety distances. Later versions add
/// one.
constexpr size_t kMotionFields = 4;
/// Before its count: the type, first angle, view, angle step, range, accuracy and remission mode.
enum RobotLaserField { kFirstAngle = 2, kView, kAngleStep, kMaxRange, kCount = 8 };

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

}  // namespace

CarmenRow::CarmenRow(const Text& text, const LineReader& lines, std::string_view kind)
    : text_(&text), line_(lines.number()), kind_(kind), fields_(fields_of(lines.line(), kind)) {}

size_t CarmenRow::count_field() const { return kind_ == kFlaser ? 1 : size_t{kCount}; }

double CarmenRow::fields_after_ranges() const {
  if (fields_.size() <= count_field()) return -1;
  return fields_.size() - count_field() - 1 - parse_number(fields_[count_field()]).value_or(0);
}

double CarmenRow::number(size_t index) const {
  const auto value = parse_number(fields_[index]);
  if (!value)
    text_->fail(line_, fmt::format("field {} holds {}, which is not a number. Mend or delete the row.",
                                   index + 1, quote(fields_[index])));
  return *value;
}

size_t CarmenRow::count() const {
  const double stated = fields_.size() > count_field() ? number(count_field()) : 0;
  if (!(stated >= 1 && stated <= limits::kBeams) || stated != std::floor(stated)) {
    text_->fail(
        line_,
        fmt::format(
            "the count of ranges is {}, but must be from 1 to the limit of {}. Mend or delete the row.",
            stated, limits::kBeams));
  }
  return static_cast<size_t>(stated);
}

std::optional<CarmenRow::Tail> CarmenRow::flaser_tail(size_t first) const {
  const size_t stamp = first + kPoseFields;
  if (stamp >= fields_.size()) return std::nullopt;
  // The host's name, the one field that is not a number, shows whether the count is right.
  const auto is_name = [&](size_t index) { return !parse_stamp(fields_[index]); };
  const bool whole = stamp + 1 == fields_.size()
                         ? !is_name(stamp) && !is_name(stamp - 1)
                         : stamp + kStampFields == fields_.size() || is_name(stamp + 1);
  return whole ? std::optional(Tail{first, stamp}) : std::nullopt;
}

std::optional<CarmenRow::Tail> CarmenRow::robot_laser_tail(size_t first) const {
  const auto ends_the_row = [&](double poses) {
    const double spare = fields_.size() - poses - kPoseFields - kMotionFields - kStampFields;
    return spare == 0 || spare == 1;
  };
  if (first >= fields_.size()) return std::nullopt;
  const size_t stamp = fields_.size() - kStampFields;
  // All but the oldest rows go on with a count of remissions, and those.
  if (fields_[first].find_first_not_of("0123456789") == std::string_view::npos &&
      ends_the_row(first + 1 + number(first)))
    return Tail{first + 1 + static_cast<size_t>(number(first)), stamp};
  // Without one, only the shorter form is taken: the longer could be a row whose count is one too large.
  if (first + kPoseFields + kMotionFields == stamp) return Tail{first, stamp};
  return std::nullopt;
}

void CarmenRow::read_beams(LaserScan& scan) const {
  scan.first_angle = number(kFirstAngle);
  const double gaps = std::max<size_t>(scan.ranges.size() - 1, 1);
  scan.angle_step = number(kAngleStep) != 0 ? number(kAngleStep) : number(kView) / gaps;
  if (number(kMaxRange) > 0) scan.max_range = number(kMaxRange);
  constexpr double kMostAngle = 2.1 * kPi;  // A full turn, and room for a rounded step.
  if (!(std::abs(scan.first_angle) < kMostAngle && std::abs(scan.angle_step) * gaps < kMostAngle))
    text_->fail(
        line_, fmt::format("the beams start at {} and are {} apart, which is past a full turn. Give radians.",
                           scan.first_angle, scan.angle_step));
}

std::optional<CarmenRow::Scan> CarmenRow::scan() const {
  const size_t beams = count();
  const size_t first = count_field() + 1;
  const auto tail = kind_ == kFlaser ? flaser_tail(first + beams) : robot_laser_tail(first + beams);
  if (!tail) {
    const size_t usual_tail = kPoseFields + kStampFields + (kind_ == kFlaser ? 0 : kMotionFields + 2);
    text_->fail(line_,
                fmt::format("the row's count says {} ranges, but it holds {}. Mend or delete the row.", beams,
                            std::ssize(fields_) - static_cast<std::ptrdiff_t>(first + usual_tail)));
  }
  LaserRow row{.line = line_};
  row.scan.ranges.resize(beams);
  for (size_t i = 0; i < beams; ++i)
    row.scan.ranges[i] = static_cast<float>(std::clamp(number(first + i), -1.0, 1e6));
  if (kind_ == kRobotLaser) read_beams(row.scan);
  const auto pose = [&](size_t at) { return PlanarPose{number(at), number(at + 1), number(at + 2)}; };
  const PlanarPose laser_pose = pose(tail->poses);
  const PlanarPose odometry = row.odom_from_foot = pose(tail->poses + 3);
  const long double stamp = parse_stamp(fields_[tail->stamp]).value_or(NAN);
  if (!std::isfinite(odometry.x + odometry.y + odometry.yaw) ||
      (!std::isfinite(stamp) && !std::isfinite(number(tail->stamp))))
    return std::nullopt;
  if (std::abs(stamp) > 9e9L ||
      std::abs(odometry.x) + std::abs(odometry.y) + std::abs(odometry.yaw) > limits::kOdometry) {
    text_->fail(line_, fmt::format("the stamp or the odometry is past its limit (9e9 s, {:g} m). Give "
                                   "seconds, and metres from a nearby origin.",
                                   limits::kOdometry));
  }
  row.stamp_ns = 1000 * std::llround(stamp * 1e6L);
  row.scan.time = to_seconds(row.stamp_ns);
  return Scan{std::move(row), laser_pose};
}

}  // namespace plumbline
