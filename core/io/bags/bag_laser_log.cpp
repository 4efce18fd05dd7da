#include "bag_laser_log.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "io/recordings/columns.hpp"
#include "io/text/text.hpp"
#include "scan_clock.hpp"

namespace plumbline {
namespace {

/// Past this tilt a scanner sees the floor within a few metres, and past the second it sees no plan at all.
constexpr double kNotableTilt = 5 * kDegree;
constexpr double kMostTilt = 45 * kDegree;
/// m and rad. A mount that varies by more is on a joint.
constexpr double kRigid = 0.02;
/// m. A frame farther from the scanner is not on its robot.
constexpr double kFarthestMount = 10;

bool has_usable_beams(const LaserScan& scan) {
  const double view = std::abs(scan.angle_step) * static_cast<double>(scan.ranges.size());
  return scan.ranges.size() <= limits::kBeams && std::abs(scan.first_angle) < 4 * kPi && view > 0 &&
         view < 4 * kPi;
}

std::vector<TimedScan> read_scans(Bag& bag, const Stream& scanner, bool with_ranges, LaserLog& log) {
  std::vector<size_t> wanted;
  for (size_t i = 0; i < bag.topics().size(); ++i)
    if (bag.topics()[i].name == scanner.topic && kind_of(bag.topics()[i]) == MessageKind::kScan)
      wanted.push_back(i);
  std::vector<TimedScan> scans;
  size_t skipped = 0;
  ScanMessage message;
  bag.read(wanted, [&](const RawMessage& raw) {
    if (!decode(bag.topics()[raw.topic], raw.data, message) || !has_usable_beams(message.scan)) {
      ++skipped;
      return;
    }
    if (message.frame != scanner.moving_frame) return;
    if (scans.size() == limits::kRows)
      throw InputError(fmt::format("{}: there are more than the limit of {} scans. Use a part of the bag.",
                                   log.name, limits::kRows));
    LaserScan& scan = message.scan;
    if (!(scan.max_range > 0 && std::isfinite(scan.max_range))) scan.max_range = LaserScan{}.max_range;
    // Drivers put their error codes under the least range.
    for (float& range : scan.ranges) range = range < message.min_range || range < 0 ? NAN : range;
    if (!with_ranges) scan.ranges.clear();
    scans.push_back({{message.stamp_ns, raw.logged_ns}, scan});
  });
  if (skipped > 0)
    log.warnings.push_back(
        fmt::format("{}: skipped {} scans that are malformed or have no beams.", log.name, skipped));
  if (scans.empty())
    throw InputError(fmt::format("{}: no scan on {} has usable beams.", log.name, quote(scanner.topic)));
  const auto stamp_of = [](const TimedScan& scan) { return scan.time.stamp_ns; };
  if (2 * std::ranges::count(scans, 0, stamp_of) > std::ssize(scans)) {
    for (TimedScan& scan : scans) scan.time.stamp_ns = scan.time.logged_ns;
    log.warnings.push_back(log.name + ": the scans have zero stamps, so the times of recording are used.");
  }
  std::ranges::stable_sort(scans, {}, stamp_of);
  return scans;
}

/// foot_from_scanner, where the foot is the frame that the odometry moves.
Pose mount_of(const BagContents& contents, const LaserChoice& choice, bool is_given, LaserLog& log) {
  const std::string& scanner = choice.scanner.moving_frame;
  std::string foot = choice.odometry.moving_frame;
  for (const char* usual : {"base_footprint", "base_link"})
    if (foot.empty() && (scanner == usual || contents.tree.connects(usual, scanner))) foot = usual;
  if (foot == scanner) return {};
  std::vector<TimedPose> rows;
  if (contents.tree.connects(foot, scanner)) rows = contents.tree.rows(foot, scanner, log.warnings);
  const std::string name = fmt::format("{}: the scanner's frame {}", log.name, quote(scanner));
  if (rows.empty() || rows[rows.size() / 2].pose.translation.norm() > kFarthestMount) {
    if (!is_given)
      log.warnings.push_back(
          fmt::format("{} has no mount on {} in the tf tree, so it is taken to be upright at the robot's "
                      "centre. If it is "
                      "not, give --scanner-pose or --upside-down.",
                      name, foot.empty() ? "the robot" : quote(foot)));
    return {};
  }
  const Pose& mount = rows[rows.size() / 2].pose;
  if (std::ranges::any_of(rows, [&](const TimedPose& row) {
        return (row.pose.translation - mount.translation).norm() > kRigid ||
               row.pose.rotation.angularDistance(mount.rotation) > kRigid;
      }))
    log.warnings.push_back(fmt::format(
        "{} moves on {}, but is mapped as fixed where it was halfway. --odometry {} would follow it.", name,
        quote(foot), quote(PoseChoice{"", choice.odometry.fixed_frame, scanner}.spelling())));
  const double tilt = std::acos(std::min(1.0, std::abs((mount.rotation * Vector3::UnitZ()).z())));
  const std::string tilted = fmt::format("{} is tilted by {:.0f} degrees", name, tilt / kDegree);
  if (tilt > kMostTilt && !is_given)
    throw InputError(tilted +
                     ", so its scans are no floor plan. If the tf tree is wrong, give --scanner-pose.");
  if (tilt > kNotableTilt) log.warnings.push_back(tilted + ", but is mapped as level.");
  return tilt > kMostTilt ? Pose{} : mount;
}

}  // namespace

BagLaserLog read_laser_log(const BagContents& contents, const LaserChoice& choice,
                           const BagLaserOptions& options) {
  LaserLog log{contents.bag->path().string()};
  const TimedPoses odometry = contents.poses(choice.odometry, log.warnings);
  std::vector<TimedScan> scans = read_scans(*contents.bag, choice.scanner, options.with_ranges, log);
  const Pose mount = mount_of(contents, choice, options.mount_is_given, log);
  log.foot_from_scanner = to_planar(mount);
  const bool is_upside_down = (mount.rotation * Vector3::UnitZ()).z() < 0;

  const std::int64_t shift = scan_clock_shift(scans, odometry);
  if (shift != 0)
    log.warnings.push_back(fmt::format(
        "{}: the scans and the odometry are on different clocks. Going by the times of recording, {:.3f} s "
        "were added to the scans' stamps to pair them.",
        log.name, to_seconds(shift)));
  for (TimedScan& timed : scans) {
    const auto pose = odometry.at(timed.time.stamp_ns + shift);
    if (!pose) continue;
    if (pose->translation.norm() > limits::kOdometry)
      throw InputError(
          fmt::format("{}: {} is over {:g} m from its origin. Choose the wheels' with --odometry.", log.name,
                      quote(choice.odometry.spelling()), limits::kOdometry));
    timed.scan.time = to_seconds(timed.time.stamp_ns);
    timed.scan.first_angle *= is_upside_down ? -1 : 1;
    timed.scan.angle_step *= is_upside_down ? -1 : 1;
    log.rows.push_back({std::move(timed.scan), to_planar(*pose), timed.time.stamp_ns});
  }
  if (log.rows.empty())
    throw InputError(fmt::format("{}: {} has no pose at the time of any scan. Choose another --odometry.",
                                 log.name, quote(choice.odometry.spelling())));
  // A scan or two at each end come before the odometry starts, or after it stops.
  constexpr size_t kUsualLoss = 4;
  if (const size_t lost = scans.size() - log.rows.size(); lost > kUsualLoss)
    log.warnings.push_back(fmt::format("{}: skipped {} of {} scans, at whose times there is no odometry.",
                                       log.name, lost, scans.size()));
  log.warnings.insert(log.warnings.begin(), contents.bag->warnings().begin(), contents.bag->warnings().end());
  return {std::move(log), is_upside_down};
}

}  // namespace plumbline
