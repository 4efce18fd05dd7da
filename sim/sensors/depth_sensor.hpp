#pragma once

#include <unordered_map>

#include "geometry/rotation.hpp"
#include "sim/random.hpp"
#include "sim/world/walls.hpp"

namespace plumbline {

struct DepthSettings {
  double horizontal_view = 90 * kDegree;  ///< rad
  double vertical_view = 70 * kDegree;    ///< rad
  double nearest = 0.2;                   ///< m
  double farthest = 8;                    ///< m
  double rate = 10;                       ///< Hz
  double noise = 0.01;                    ///< m
  int columns = 128;
  int rows = 7;
};

/// The device's depth sensing, along its x axis, and the 3D map that it builds of what it has seen.
class DepthSensor {
 public:
  DepthSensor(const DepthSettings& settings, const Walls& walls, TrialId trial);

  /// Takes an image if one is due, as points in the device frame, and adds it to the map at the reported
  /// pose.
  const std::vector<Vector3>* sense(const Simulator& simulator, const StampedPose& map_from_device);
  /// The parts of the map, in its own drifting frame, that were seen at or after a time.
  [[nodiscard]] std::vector<Vector3> map_since(double time) const;

 private:
  struct Voxel {
    Vector3 point = Vector3::Zero();
    double seen_at = 0;
    int hits = 0;
  };

  const DepthSettings& settings_;
  const Walls& walls_;
  NoiseStream noise_;
  std::vector<Vector3> rays_;
  std::vector<Vector3> image_;
  double due_at_ = 0;
  std::vector<Voxel> voxels_;
  std::unordered_map<std::uint64_t, size_t> voxel_at_;
};

}  // namespace plumbline
