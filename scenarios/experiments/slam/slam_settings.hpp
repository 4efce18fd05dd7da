#pragma once

#include "engine/testbed.hpp"
#include "experiments/building.hpp"
#include "mapping/slam/fast_slam.hpp"
#include "sim/sensors/laser_scanner.hpp"

namespace plumbline {

/// A closed way through some corners.
class Course {
 public:
  /// From x and y in turn.
  explicit Course(const std::vector<double>& corners);

  [[nodiscard]] double length() const { return ends_.back(); }
  /// The place this far along, facing onwards. The distance may go round any number of times.
  [[nodiscard]] PlanarPose at(double distance) const;

 private:
  std::vector<Vector2> corners_;
  std::vector<double> ends_;  ///< The distance at the end of each side.
};

/// The keys of a mapping run among fixed scanners, and what is built from them for all its trials.
struct SlamSettings {
  void describe(Schema& schema);
  void prepare(const std::filesystem::path& folder);

  [[nodiscard]] size_t scanner_count() const { return scanner_poses.size() / 3; }
  [[nodiscard]] PlanarPose scanner_pose(size_t index) const {
    return {scanner_poses[3 * index], scanner_poses[3 * index + 1], scanner_poses[3 * index + 2]};
  }

  enum class Sensors { kUnknown, kKnown, kNone };

  Testbed testbed{.robot_name = "rover"};
  Sensors sensors = Sensors::kUnknown;
  std::string plan = "intelligent_space";
  std::vector<double> corners{2, 2, 27, 2, 27, 27, 2, 27};
  double laps = 1.04;
  int walkers = 6;
  double walking_speed = 1;
  SlamOptions filter{.particles = 50, .update_distance = 0.25, .update_turn = 0.2};
  double estimate_delay = 0.3;
  ScannerSettings robot_scanner;
  ScannerSettings fixed_scanner{4.095, 4.18879, 682, 10, 0.01, 1, 0.03};
  std::vector<double> scanner_poses{0.95,  0.95,  0.785,  28.05, 0.95,  2.356,
                                    28.05, 28.05, -2.356, 0.95,  28.05, -0.785};
  double sighting_position_sigma = 0.3;
  double sighting_heading_sigma = 0.1;

  // Set by prepare().
  std::optional<Course> course;
  std::optional<Walls> walls;
  std::vector<SharedLayer> scenery;
  Stage stage;
};

}  // namespace plumbline
