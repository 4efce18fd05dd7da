#include "pose_conventions.hpp"

#include "geometry/conventions.hpp"

namespace plumbline {
namespace {

Vector3 converted(const Vector3& position, const PoseConventions& conventions) {
  return conventions.scale * (conventions.unity ? from_unity(position) : position);
}

}  // namespace

PoseLog converted(PoseLog log, const PoseConventions& conventions) {
  for (auto& [time, pose] : log.poses) {
    if (conventions.w_first && !log.quaternion_is_named) pose.rotation = from_w_first(pose.rotation);
    if (conventions.unity) pose.rotation = from_unity(pose.rotation);
    pose.translation = converted(pose.translation, conventions);
    if (conventions.inverted) pose = pose.inverse();
  }
  return log;
}

FloorLog converted(FloorLog log, const PoseConventions& conventions) {
  for (FloorReading& reading : log.readings)
    reading.point_in_device = converted(reading.point_in_device, conventions);
  return log;
}

}  // namespace plumbline
