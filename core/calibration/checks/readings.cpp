#include "readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "geometry/conventions.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

Vector3 to_unity(const Vector3& point) { return {-point.y(), point.z(), point.x()}; }
Pose to_unity(const Pose& pose) {
  const Vector3 axis = -to_unity(Vector3(pose.rotation.vec()));
  return {{pose.rotation.w(), axis.x(), axis.y(), axis.z()}, to_unity(pose.translation)};
}

std::string order_finding(std::string_view role, const FileReading& from, int order) {
  if (order != kWLast && order != kWFirst) {
    return fmt::format(
        "the {0}'s quaternions are in the order {1}, as when xyzw and wxyz are confused on export or by a "
        "header "
        "(name the columns with --{0}-columns)",
        role, quaternion_columns(order));
  }
  const char* name = order == kWFirst ? "wxyz" : "xyzw";
  const char* place = order == kWFirst ? "first" : "last";
  if (from.named_order == from.quaternion_order) {
    return fmt::format(
        "the {0}'s header is wrong: it says {1}, but the quaternions are {2}, with w {3} (--{0}-quaternion "
        "{2})",
        role, order == kWFirst ? "xyzw" : "wxyz", name, place);
  }
  return fmt::format("the {0}'s quaternions are {1}, with w {2} (--{0}-quaternion {1})", role, name, place);
}

void add_findings(std::string_view role, const FileReading& from, const FileReading& to,
                  std::vector<std::string>& findings) {
  if (to.quaternion_order != from.quaternion_order)
    findings.push_back(order_finding(role, from, to.quaternion_order));
  if (to.left_handed != from.left_handed) {
    findings.push_back(
        to.left_handed
            ? fmt::format("the {0}'s poses are left-handed, as Unity's are (--{0}-frame unity)", role)
            : fmt::format("the {0}'s poses are not left-handed (drop --{0}-frame unity)", role));
  }
  if (to.inverted != from.inverted) {
    findings.push_back(
        to.inverted
            ? fmt::format(
                  "the {0}'s poses are inverted, holding the fixed frame in the moving one (--{0}-inverted)",
                  role)
            : fmt::format("the {0}'s poses are not inverted (drop --{0}-inverted)", role));
  }
  if (to.scale != from.scale) {
    findings.push_back(
        from.scale == 1
            ? fmt::format("the {0}'s positions are in millimetres (--{0}-scale {1:g})", role, to.scale)
            : fmt::format("the {0}'s positions still come out in millimetres (--{0}-scale {1:g})", role,
                          to.scale));
  }
}

}  // namespace

std::string quaternion_columns(int order) {
  std::array names{"qx", "qy", "qz", "qw"};
  std::ranges::rotate(names, names.end() - order);
  return fmt::format("{}", fmt::join(names, ","));
}

Pose reread(Pose pose, const FileReading& from, const FileReading& to) {
  if (from == to) return pose;
  if (from.inverted) pose = pose.inverse();
  if (from.left_handed) pose = to_unity(pose);
  for (int order = from.quaternion_order; order != to.quaternion_order;
       order = (order + 1) % kQuaternionOrders)
    pose.rotation = from_w_first(pose.rotation);
  pose.translation *= to.scale / from.scale;
  if (to.left_handed) pose = {from_unity(pose.rotation), from_unity(pose.translation)};
  return to.inverted ? pose.inverse() : pose;
}

CalibrationData reread(CalibrationData data, const Readings& from, const Readings& to) {
  for (StampedPose& pose : data.world_from_head) pose.pose = reread(pose.pose, from.robot, to.robot);
  for (StampedPose& pose : data.map_from_device) pose.pose = reread(pose.pose, from.device, to.device);
  std::vector<double> heights;
  heights.reserve(data.floor.size());
  for (const FloorReading& reading : data.floor) heights.push_back(reading.point_in_device.norm());
  const bool in_metres = median(heights) < kMisreadingTuning.highest_device;
  for (auto& [time, point] : data.floor) {
    if (from.device.left_handed) point = to_unity(point);
    if (to.device.left_handed) point = from_unity(point);
    if (!in_metres) point *= to.device.scale / from.device.scale;
  }
  return data;
}

std::string finding_of(const Readings& from, const Readings& to) {
  std::vector<std::string> findings;
  add_findings("robot", from.robot, to.robot, findings);
  add_findings("device", from.device, to.device, findings);
  return fmt::format("{}", fmt::join(findings, " and "));
}

RecordingConventions conventions_of(const FileReading& reading) {
  const int order = reading.quaternion_order;
  const bool spelled_out = reading.named_order ? order != reading.named_order : order > kWFirst;
  return {.scale = reading.scale,
          .left_handed = reading.left_handed,
          .w_first = order == kWFirst && order != reading.named_order,
          .inverted = reading.inverted,
          .columns = spelled_out ? quaternion_columns(order) : ""};
}

}  // namespace plumbline
