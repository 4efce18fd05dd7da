#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plumbline/pose.hpp"

namespace plumbline {

inline constexpr int kMaxChainJoints = 12;

/// A position (radians, or metres for a sliding joint) for each joint of RobotModel::chain.
using JointVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMaxChainJoints, 1>;

struct Shape {
  enum class Kind { kBox, kSphere, kCylinder };
  Kind kind = Kind::kBox;
  Vector3 size = Vector3::Zero();  ///< Full extents in metres. A cylinder's axis is z.
  Pose link_from_shape;
  std::array<float, 3> color{0.7F, 0.7F, 0.7F};
};

/// Triangles of one colour, in their link's frame and in metres.
struct Mesh {
  std::vector<Eigen::Vector3f> vertices;
  std::vector<std::array<std::uint32_t, 3>> triangles;
  std::array<float, 3> color{0.7F, 0.7F, 0.7F};
};

/// The corners of a convex body, in their link's frame.
using Hull = std::vector<Vector3>;

struct Joint {
  enum class Kind { kFixed, kRevolute, kContinuous, kPrismatic };
  std::string name;
  Kind kind = Kind::kFixed;
  Pose parent_from_joint;
  Vector3 axis = Vector3::UnitZ();
  double lower = 0;       ///< rad or m
  double upper = 0;       ///< rad or m
  double max_speed = 0;   ///< rad/s or m/s
  double max_effort = 0;  ///< N m or N
  double held = 0;        ///< rad or m: where it stays if it is outside the chain and has no leader.
  int leader = -1;        ///< The link whose joint this one mimics, which itself mimics none.
  double multiplier = 1;  ///< position = multiplier * the leader's + offset
  double offset = 0;      ///< rad or m

  [[nodiscard]] Pose parent_from_link(double position) const;
};

struct Link {
  std::string name;
  int parent = -1;  ///< Index of an earlier link; -1 for the root.
  Joint joint;      ///< To the parent. The root's is fixed and places it in the foot frame.
  double mass = 0;  ///< kg
  Vector3 centre_of_mass = Vector3::Zero();
  Matrix3 inertia = Matrix3::Zero();  ///< kg m^2 about the centre of mass, in the link's axes.
  std::vector<Shape> collisions;
  std::vector<Shape> visuals;
  std::vector<Hull>
      collision_hulls;  ///< Of its collision meshes, or of its visual ones if it has no collisions.
  std::vector<std::shared_ptr<const Mesh>> visual_meshes;
  bool lacks_mesh = false;  ///< The file names a mesh that could not be read.
};

/// The two wheels of a differential base, as link indices.
struct DriveWheels {
  int left = 0;
  int right = 0;
  double radius = 0;  ///< m
  double track = 0;   ///< m between the wheels.
};

enum class BaseKind { kFixed, kDifferential, kSkid, kHolonomic };

/// A link on which the base rolls.
struct Roller {
  enum class Kind {
    kDriven,  ///< It grips in every direction.
    kOmni,    ///< Driven, and free along its axle.
    kCaster,  ///< Free in every direction.
  };
  int link = 0;
  Kind kind = Kind::kDriven;
  double radius = 0;  ///< m
};

/// A robot's constant description. The foot frame lies on the floor, and the head carries the device.
struct RobotModel {
  std::string name;
  std::vector<Link> links;            ///< Parents come before their children.
  int head = 0;                       ///< The link that carries the device.
  std::vector<int> chain;             ///< The links whose free joints move the head, from the root outwards.
  std::optional<DriveWheels> wheels;  ///< Of a differential base; for a skid base, one of each side.
  std::optional<BaseKind> base;       ///< If not given, differential with `wheels` and fixed without.
  /// May be empty for a differential base. A holonomic base without omni wheels is moved by a planar motor.
  std::vector<Roller> rollers;
  std::string foot_link;              ///< The link at the foot frame, if there is one.
  std::vector<std::string> warnings;  ///< What had to be guessed in reading it.

  [[nodiscard]] BaseKind base_kind() const;
  [[nodiscard]] bool drives() const { return base_kind() != BaseKind::kFixed; }
  /// The position of a link's joint: from the chain, from its leader, or where it is held.
  [[nodiscard]] double joint_position(int link, const JointVector& joints) const;
  [[nodiscard]] Pose foot_from_head(const JointVector& joints) const;
  /// Every link's pose, with the joints outside the chain held. With no joints given, the chain's are at
  /// zero.
  [[nodiscard]] std::vector<Pose> foot_from_links(const JointVector& joints) const;
  [[nodiscard]] const Joint& chain_joint(int index) const { return links[chain[index]].joint; }
  /// The chain's joints at zero, or as near as their limits allow.
  [[nodiscard]] JointVector rest_joints() const;
  /// A joint's place in the chain.
  [[nodiscard]] std::optional<int> find_joint(const std::string& joint_name) const;
};

}  // namespace plumbline
