#pragma once

#include <optional>

#include "io/text/text.hpp"
#include "mapping/grids/laser_scan.hpp"

namespace plumbline {

/// One FLASER row.
struct LaserRow {
  LaserScan scan;
  PlanarPose odom_from_foot;
  PlanarPose laser_pose;
  std::int64_t stamp_ns = 0;
};

/// A CARMEN log. The whole file is checked when it is opened; the scans are then parsed one at a time.
class CarmenLog {
 public:
  explicit CarmenLog(Text text);

  [[nodiscard]] size_t size() const { return rows_.size(); }
  [[nodiscard]] LaserRow row(size_t index) const;
  /// From the PARAM robot_frontlaser_offset, or from a laser pose that keeps a fixed offset from the
  /// odometry's.
  [[nodiscard]] const PlanarPose& foot_from_scanner() const { return foot_from_scanner_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Place {
    size_t line;
    size_t start;
    size_t length;
  };

  [[nodiscard]] std::string_view line_at(const Place& place) const;
  void read_parameter(std::string_view line, size_t number);
  /// Nothing for a row whose pose or stamp is NaN.
  [[nodiscard]] std::optional<LaserRow> parse(const Place& place) const;

  Text text_;
  std::vector<Place> rows_;
  std::optional<double> first_angle_;
  std::optional<double> angle_step_;
  double max_range_ = LaserScan{}.max_range;
  PlanarPose foot_from_scanner_;
  std::vector<std::string> warnings_;
};

/// The PARAM rows that record a scanner's angles and range, which FLASER rows lack.
std::string carmen_header(const LaserScan& scan);
std::string carmen_row(const LaserScan& scan, const PlanarPose& odom_from_foot);

}  // namespace plumbline
