#include "map_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

std::string options_for(const ScannerChange& change, const LaserLog& log, bool upside_down) {
  std::vector<std::string> options;
  if (change.mirrored) options.emplace_back(upside_down ? "without --upside-down" : "with --upside-down");
  if (change.spread != 1) {
    const LaserRow& fullest =
        *std::ranges::max_element(log.rows, {}, [](const LaserRow& row) { return row.scan.ranges.size(); });
    // --angles comes before --upside-down, so that is undone.
    const LaserScan scan = ScannerChange{upside_down, change.spread}.applied_to(fullest.scan);
    options.push_back(fmt::format("with --angles={:.3f},{:.3f}", scan.first_angle,
                                  scan.first_angle + scan.angle_step * (scan.ranges.size() - 1)));
  }
  if (change.turn != 0) {
    const PlanarPose& mount = log.foot_from_scanner;
    options.push_back(fmt::format("with --scanner-pose={:.3g},{:.3g},{:.2f}", mount.x, mount.y,
                                  wrap_angle(mount.yaw + change.turn)));
  }
  return fmt::format("{}", fmt::join(options, " and "));
}

}  // namespace

std::vector<std::string> map_warnings(const MapReview& review, const LaserLog& log, bool upside_down) {
  std::vector<std::string> warnings;
  if (review.blind)
    warnings.emplace_back(
        "No scan has a return within range, so the path is the odometry's. Check that the ranges are in "
        "metres, and --max-range.");
  if (review.false_range) {
    warnings.push_back(
        fmt::format("Many ranges are exactly the log's longest, and were mapped as walls. If the scanner "
                    "reports that for no return, give --max-range {:.2f}.",
                    std::floor(100 * *review.false_range) / 100));
  }
  if (review.better_scanner) {
    warnings.push_back(
        fmt::format("The map is probably ruined: the scans fit each other and the odometry better {}.",
                    options_for(*review.better_scanner, log, upside_down)));
  } else if (review.poor) {
    warnings.push_back(
        fmt::format("The map is probably ruined: only {:.0f} % of the returns agree with earlier scans. "
                    "Check the scanner's mount (--scanner-pose), and the odometry's units and clock.",
                    100 * review.agreement));
  } else if (review.broken_at) {
    warnings.push_back(
        fmt::format("The map is probably ruined in part: from {} of {}, the scans contradict what was mapped "
                    "before. Check the odometry up to there, or try more --particles.",
                    log.place_of(*review.broken_at), log.name));
  }
  return warnings;
}

}  // namespace plumbline
