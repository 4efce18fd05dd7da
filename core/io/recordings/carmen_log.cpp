#include "carmen_log.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "carmen_row.hpp"
#include "geometry/rotation.hpp"
#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

/// m and rad. Poses that differ by less are the same but for their printed digits.
constexpr double kSamePose = 0.005;
/// m. A laser's pose farther from the odometry's is in another frame.
constexpr double kFarthestMount = 3;
/// rad. No scanner's view is outside these, so a PARAM row that implies one was left from another scanner.
constexpr double kLeastView = 95 * kDegree;
constexpr double kMostView = 365 * kDegree;
/// Fields from the ranges to a FLASER row's stamp, where it may end.
constexpr double kFieldsToStamp = 7;

/// What the PARAM rows say of the front scanner.
struct LogParameters {
  void read(const Text& text, const LineReader& lines) {
    const CarmenRow row(text, lines, CarmenRow::kParam);
    if (row.fields().size() < 3) return;
    const std::string_view name = row.fields()[1];
    const auto value = [&](double limit) {
      const double parsed = parse_number(row.fields()[2]).value_or(NAN);
      if (!(std::abs(parsed) <= limit))
        text.fail(lines.number(), fmt::format("{} is {}. Give a number of at most {}.", quote(name),
                                              quote(row.fields()[2]), limit));
      return parsed;
    };
    if (name == "robot_frontlaser_offset") mount.x = value(10);
    if (name == "robot_frontlaser_side_offset") mount.y = value(10);
    if (name == "robot_frontlaser_angular_offset") mount.yaw = value(7);
    if (name == "laser_front_laser_resolution" || name == "laser_laser1_resolution")
      resolution = value(360) * kDegree;
    if (name == "laser_front_laser_fov" || name == "laser_laser1_fov") view = value(360) * kDegree;
    if ((name == "robot_front_laser_max" || name == "plumbline_max_range") && value(1e6) > 0)
      max_range = value(1e6);
    if (name == "plumbline_first_angle") first_angle = value(7);
    if (name == "plumbline_angle_step") angle_step = value(7);
  }

  /// The beams are centred on the x axis, and an odd count includes both ends of the view. False if what the
  /// log states cannot be true of this scan, which then spans a half circle.
  bool lay_out(LaserScan& scan) const {
    const double gaps = std::max<size_t>(scan.ranges.size() - scan.ranges.size() % 2, 1);
    const auto possible = [](double angle) { return angle > kLeastView && angle < kMostView; };
    const double span = possible(resolution * gaps) ? resolution * gaps : possible(view) ? view : kPi;
    scan.first_angle = std::isnan(first_angle) ? -span / 2 : first_angle;
    scan.angle_step = std::isnan(angle_step) ? span / gaps : angle_step;
    scan.max_range = max_range;
    return !std::isnan(angle_step) || resolution == 0 || possible(resolution * gaps);
  }

  PlanarPose mount;
  double resolution = 0;  ///< rad; 0 unless stated.
  double view = 0;        ///< Likewise.
  double max_range = LaserScan{}.max_range;
  double first_angle = NAN;  ///< rad; NaN unless stated.
  double angle_step = NAN;   ///< Likewise.
};

/// CARMEN may log each scan in both forms. ROBOTLASER1 says more, so it is taken unless it lacks most scans.
std::string_view kind_of_scans(const Text& text) {
  size_t flasers = 0;
  size_t robot_lasers = 0;
  for (LineReader lines(text); lines.next();) {
    const std::string start = lowercase(lines.line().substr(0, 32));
    if (start.find('#') != std::string::npos) continue;
    flasers += start.find(CarmenRow::kFlaser) != std::string::npos ? 1 : 0;
    robot_lasers += start.find(CarmenRow::kRobotLaser) != std::string::npos ? 1 : 0;
  }
  return 2 * robot_lasers > flasers ? CarmenRow::kRobotLaser : CarmenRow::kFlaser;
}

bool same_pose(const PlanarPose& first, const PlanarPose& second) {
  return (first.position() - second.position()).norm() < kSamePose &&
         std::abs(wrap_angle(first.yaw - second.yaw)) < kSamePose;
}

/// The laser's offset from the odometry, if most rows agree on one. In a log that another mapper has
/// corrected, the laser's pose is that mapper's answer, and they do not.
std::optional<PlanarPose> fixed_offset(const std::vector<PlanarPose>& offsets) {
  constexpr double kLeastShare = 0.95;  // The rest may be damaged rows.
  for (const PlanarPose& offset : {offsets.front(), offsets.back()}) {
    const auto agreeing =
        std::ranges::count_if(offsets, [&](const PlanarPose& other) { return same_pose(offset, other); });
    if (agreeing >= kLeastShare * offsets.size() && !same_pose(offset, {}) &&
        offset.position().norm() < kFarthestMount)
      return offset;
  }
  return std::nullopt;
}

}  // namespace

LaserLog parse_carmen_log(const Text& text) {
  const std::string_view kind = kind_of_scans(text);
  LaserLog log{text.name};
  LogParameters parameters;
  std::vector<PlanarPose> offsets;
  size_t lost = 0;
  double whole_tail = 0;
  for (LineReader lines(text); lines.next();) {
    parameters.read(text, lines);
    const CarmenRow row(text, lines, kind);
    if (row.fields().empty()) continue;
    if (lines.is_last() && !log.rows.empty() && row.fields_after_ranges() < whole_tail) {
      log.warnings.push_back(fmt::format("{}: skipped 1 last line that was cut short.", text.name));
      break;
    }
    if (log.rows.size() >= limits::kRows)
      text.fail(lines.number(),
                fmt::format("the log has more than the limit of {} scans. Use a part of it.", limits::kRows));
    auto scan = row.scan();
    lost += scan ? 0 : 1;
    if (!scan) continue;
    // A FLASER row may end at its stamp only if the log's first row does.
    if (log.rows.empty())
      whole_tail =
          std::min(row.fields_after_ranges(), kind == CarmenRow::kFlaser ? kFieldsToStamp + 1 : INFINITY);
    offsets.push_back(scan->row.odom_from_foot.inverse() * scan->laser_pose);
    log.rows.push_back(std::move(scan->row));
  }
  if (log.rows.empty())
    text.fail(0, "there are no scans: no line is a usable FLASER or ROBOTLASER1 row. Give a CARMEN log.");
  if (lost > 0)
    log.warnings.push_back(fmt::format("{}: skipped {} scans whose pose or stamp is NaN.", text.name, lost));
  log.foot_from_scanner = fixed_offset(offsets).value_or(parameters.mount);
  if (kind != CarmenRow::kFlaser) return log;
  size_t as_stated = 0;
  for (LaserRow& row : log.rows) as_stated += parameters.lay_out(row.scan) ? 1 : 0;
  if (as_stated < log.rows.size()) {
    log.warnings.push_back(
        fmt::format("{}: the stated resolution of {:g} degrees does not suit the number of beams, and was "
                    "not used. If it is right, give --angles.",
                    text.name, parameters.resolution / kDegree));
  }
  return log;
}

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
