#pragma once

#include <utility>
#include <vector>

#include "plumbline/calibration.hpp"

namespace plumbline {

/// The device at one instant, by both streams. Vectors are in the robot's world.
struct PairedPoses {
  double time = 0;  ///< s on the device's clock.
  Pose world_from_head;
  Vector3 by_robot = Vector3::Zero();   ///< The device's position in the world.
  Vector3 by_device = Vector3::Zero();  ///< Its position in its map.
  Quaternion world_from_map = Quaternion::Identity();
  Vector3 velocity = Vector3::Zero();
  Vector3 angular_velocity = Vector3::Zero();
  double white_share = 1;  ///< Of the device's white variance, what interpolation has left.
  bool moving = false;
  int stretch = 0;  ///< Equal for sightings with no jump between them.
};

/// The device's motion less the robot's, in the robot's world.
struct Misfit {
  Vector3 translation;
  Vector3 rotation;
};

Misfit misfit_between(const PairedPoses& first, const PairedPoses& second);

/// Two streams, matched as the calibration matches them, with its timing and scales applied.
struct Comparison {
  std::vector<PairedPoses> sightings;
  double period = 0;      ///< s, the median between them.
  bool wheeled = false;   ///< Whether the robot drives on a floor and has no other motion.
  bool flat = false;      ///< Whether the device, too, reports only a pose on the floor, as a 2D lidar does.
  double turn_scale = 1;  ///< Of such a robot: true turn over reported turn. It has been applied.

  [[nodiscard]] double duration() const {
    return sightings.empty() ? 0 : sightings.back().time - sightings.front().time;
  }
};

/// It has no sightings if the streams do not overlap, or if one never moves.
Comparison compare_streams(const CalibrationData& data, const Calibration& calibration);

using SightingPair = std::pair<std::size_t, std::size_t>;

/// Evenly spread pairs about `span` seconds apart, and at least a frame.
std::vector<SightingPair> pairs_over(const Comparison& comparison, double span);

/// Those of them that lie in motion and hold no jump.
std::vector<SightingPair> clean_pairs_over(const Comparison& comparison, double span);

struct MisfitSize {
  double translation = 0;  ///< m
  double rotation = 0;     ///< rad
};

MisfitSize median_misfit(const Comparison& comparison, const std::vector<SightingPair>& pairs);

/// A frame, and then the main span times each power of `ratio` that the recording can show.
std::vector<double> spans_of(const Comparison& comparison, double ratio);

}  // namespace plumbline
