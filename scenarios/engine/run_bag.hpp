#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mapping/grids/laser_scan.hpp"
#include "plumbline/simulator.hpp"

namespace plumbline {

/// Where an experiment's recordings differ from a log of every tick.
struct BagExtras {
  /// The stamps of the device's poses taken at rest. If there are any, /tf and /device/pose hold only those.
  std::vector<double> stops;
  double clock_offset = 0;       ///< s, taken off the device's stamps.
  std::vector<LaserScan> scans;  ///< Of a scanner at the foot, each taken at the start or on a tick.
  PlanarPose odom_from_start;    ///< Where the odometry begins.
};

/// An experiment also derives from this if it has such differences.
class ShapesBag {
 public:
  virtual ~ShapesBag() = default;
  [[nodiscard]] virtual BagExtras bag_contents() const = 0;
};

/// What the sensors report in a run, as a ROS 2 recording. It holds nothing of the truth.
class RunBag {
 public:
  /// `robot` must outlive the bag, and `start` has not yet stepped.
  RunBag(const RobotModel& robot, const Simulator& start);

  void add(const Simulator& simulator);
  /// The bytes of an MCAP file.
  [[nodiscard]] std::string mcap(const BagExtras& contents) const;

 private:
  struct Tick {
    double time = 0;
    PlanarPose odom_from_foot;
    JointVector joints;
    bool joints_are_new = false;
    std::optional<StampedPose> map_from_device;
  };

  const RobotModel& robot_;
  std::vector<Tick> ticks_;  ///< The start, then every step.
};

}  // namespace plumbline
