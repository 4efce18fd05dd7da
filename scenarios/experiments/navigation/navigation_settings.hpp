#pragma once

#include "engine/motion/waves.hpp"
#include "experiments/building.hpp"
#include "experiments/calibration/calibration_routine.hpp"
#include "navigation/navigator.hpp"
#include "plumbline/localizer.hpp"
#include "sim/sensors/depth_sensor.hpp"

namespace plumbline {

/// The keys of a trip on a floor plan, and what is built from them for all its trials.
struct NavigationSettings {
  void describe(Schema& schema);
  void prepare(const std::filesystem::path& folder);

  [[nodiscard]] PlanarPose true_start() const { return {start.x(), start.y(), start.z()}; }
  [[nodiscard]] PlanarPose rough_start() const {
    return {start.x() + start_error.x(), start.y() + start_error.y(), start.z() + start_error.z()};
  }
  [[nodiscard]] Vector2 goal_point() const { return {goal[0], goal[1]}; }

  enum class Anchors { kRealign, kFirst };

  Testbed testbed;
  std::string plan = "corridor";
  std::string world;
  Vector3 start{2, 2, 0};
  Vector3 start_error = Vector3::Zero();
  std::vector<double> goal{24.5, 9.5};
  double goal_tolerance = 0.25;
  double time_limit = 900;
  Anchors anchors = Anchors::kRealign;
  AnchorOptions alignment;
  int calibration_poses = 8;
  double margin = 0.025;
  double cost_decay = 5;
  double wall_height = 2;
  DepthSettings depth;
  LocalizerOptions localizer;
  Waves waves{{{"head_yaw", 0, 0.5, 0.25}, {"head_pitch", 0.15, 0.12, 0.4}}};

  // Set by prepare().
  std::optional<NavigationMap> map;
  std::optional<Walls> walls;
  Routine routine;
  std::vector<SharedLayer> scenery;
};

}  // namespace plumbline
