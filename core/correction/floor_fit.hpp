#pragma once

#include "plumbline/measurements.hpp"

namespace plumbline {

/// The least-squares floor plane through recent feet of perpendiculars. Each foot gives a point and, from the
/// device, a normal. The normal is averaged over a long time, and the height, which jumps with the map, over
/// a short one.
class FloorFit {
 public:
  void add(const Pose& map_from_device, const FloorReading& reading);
  [[nodiscard]] FloorPlane plane() const { return {normal_.normalized(), normal_.normalized().dot(point_)}; }

 private:
  Vector3 normal_ = Vector3::UnitZ();
  Vector3 recent_normal_ = Vector3::UnitZ();
  Vector3 point_ = Vector3::Zero();
  double scatter_ = 0;  ///< Mean square deviation of one reading's normal.
  double count_ = 0;
  double last_time_ = 0;
};

}  // namespace plumbline
