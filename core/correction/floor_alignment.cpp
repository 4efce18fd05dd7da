#include "floor_alignment.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {

Pose align_to_floor(const Pose& map_from_device, const Pose& head_from_device, const Pose& foot_from_head,
                    const FloorPlane& floor, Pivot pivot) {
  const Pose map_from_head = map_from_device * head_from_device.inverse();
  Pose map_from_foot = map_from_head * foot_from_head.inverse();
  if (pivot == Pivot::kNone) return map_from_foot;
  const Quaternion upright =
      smallest_rotation(map_from_foot.rotation * Vector3::UnitZ(), floor.normal);  // R_add
  const Vector3& centre = (pivot == Pivot::kDevice ? map_from_device : map_from_head).translation;
  return Pose{upright, centre - upright * centre} * map_from_foot;
}

}  // namespace plumbline
