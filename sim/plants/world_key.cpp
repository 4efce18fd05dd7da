#include "world_key.hpp"

#include <optional>
#include <type_traits>
#include <vector>

namespace plumbline {
namespace {

// Every struct is taken apart by a structured binding, which stops compiling when the struct gains a member.
// Name the new member there and write it, unless the physics cannot depend on it.
class KeyWriter {
 public:
  template <typename... Values>
  void write(const Values&... values) {
    (add(values), ...);
  }

  std::string bytes;

 private:
  template <typename Number>
  requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
  void add(Number number) { bytes.append(reinterpret_cast<const char*>(&number), sizeof number); }

  template <typename Matrix>
  void add(const Eigen::PlainObjectBase<Matrix>& matrix) {
    if constexpr (Matrix::SizeAtCompileTime == Eigen::Dynamic) add(matrix.size());
    bytes.append(reinterpret_cast<const char*>(matrix.data()), matrix.size() * sizeof *matrix.data());
  }

  template <typename Value>
  void add(const std::vector<Value>& values) {
    add(values.size());
    for (const Value& value : values) add(value);
  }

  template <typename Value>
  void add(const std::optional<Value>& value) {
    add(value.has_value());
    if (value) add(*value);
  }

  void add(const Pose& pose) { write(pose.rotation.coeffs(), pose.translation); }
  void add(const PlanarPose& pose) { write(pose.x, pose.y, pose.yaw); }

  void add(const Shape& shape) {
    const auto& [kind, size, link_from_shape, ignored_color] = shape;
    write(kind, size, link_from_shape);
  }

  void add(const Joint& joint) {
    const auto& [ignored_name, kind, parent_from_joint, axis, lower, upper, max_speed, max_effort, held,
                 leader, multiplier, offset] = joint;
    write(kind, parent_from_joint, axis, lower, upper, max_speed, max_effort, held, leader, multiplier,
          offset);
  }

  void add(const Link& link) {
    const auto& [ignored_name, parent, joint, mass, centre_of_mass, inertia, collisions, ignored_visuals,
                 collision_hulls, ignored_meshes, lacks_mesh] = link;
    write(parent, joint, mass, centre_of_mass, inertia, collisions, collision_hulls, lacks_mesh);
  }

  void add(const DriveWheels& wheels) {
    const auto& [left, right, radius, track] = wheels;
    write(left, right, radius, track);
  }

  void add(const Roller& roller) {
    const auto& [link, kind, radius] = roller;
    write(link, kind, radius);
  }

  void add(const RobotModel& robot) {
    const auto& [ignored_name, links, head, chain, wheels, base, rollers, ignored_foot, ignored_warnings] =
        robot;
    write(links, head, chain, wheels, base, rollers);
  }

  void add(const PlantSettings& settings) {
    const auto& [rate, solver_iterations, wheel_friction, device_mass, device_in_head, motor_strength] =
        settings;
    write(rate, solver_iterations, wheel_friction, device_mass, device_in_head, motor_strength);
  }
};

}  // namespace

std::string world_key(const PlantSettings& settings, const RobotModel& robot, const SimulatorStart& start) {
  const auto& [world_from_foot, joints, walls] = start;
  if (walls != nullptr) return {};
  constexpr size_t kUsualBytesPerLink = 512;
  KeyWriter key;
  key.bytes.reserve(kUsualBytesPerLink * robot.links.size());
  key.write(settings, world_from_foot, joints, robot);
  return std::move(key.bytes);
}

}  // namespace plumbline
