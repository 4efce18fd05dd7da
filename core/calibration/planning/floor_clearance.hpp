#pragma once

#include <vector>

#include "plumbline/robot_model.hpp"

namespace plumbline {

/// Tells whether a robot's links, and the device on its head, stay above the floor.
class FloorClearance {
 public:
  /// `samples` span the poses in question. A part that is low in all of them, as a wheel or an arm's shoulder
  /// is, needs only half of the most that it ever has. The robot must outlive this object.
  FloorClearance(const RobotModel& robot, const std::vector<JointVector>& samples);

  /// The metres that the tightest part has to spare; negative if it is too low.
  [[nodiscard]] double spare(const JointVector& joints) const;
  /// Whether all is clear while the joints move evenly from one pose to the other.
  [[nodiscard]] bool allows_move(const JointVector& from, const JointVector& to) const;

 private:
  /// Of each moving link's lowest point, and last of the head's origin.
  [[nodiscard]] Eigen::ArrayXd heights(const JointVector& joints) const;

  const RobotModel& robot_;
  std::vector<int> moving_links_;
  Eigen::ArrayXd needed_;
};

}  // namespace plumbline
