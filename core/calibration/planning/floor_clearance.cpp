#include "floor_clearance.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/outline.hpp"
#include "tuning.hpp"

namespace plumbline {

FloorClearance::FloorClearance(const RobotModel& robot, const std::vector<JointVector>& samples)
    : robot_(robot) {
  const auto has = [](const std::vector<int>& links, int link) {
    return std::ranges::count(links, link) > 0;
  };
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    const Link& link = robot.links[i];
    if (has(robot.chain, i) || has(robot.chain, link.joint.leader) || has(moving_links_, link.parent))
      moving_links_.push_back(i);
  }
  Eigen::ArrayXd most = heights(samples.front());
  for (const JointVector& sample : samples) most = most.max(heights(sample));
  needed_ = Eigen::ArrayXd::Constant(most.size(), kStopPlan.link_clearance);
  needed_.tail<1>() = kStopPlan.device_clearance;
  // A part that never leaves the floor cannot be helped by any plan.
  needed_ = (most > kStopPlan.on_floor).select(needed_.min(most / 2), -INFINITY);
}

Eigen::ArrayXd FloorClearance::heights(const JointVector& joints) const {
  const std::vector<Pose> foot_from_link = robot_.foot_from_links(joints);
  Eigen::ArrayXd all(moving_links_.size() + 1);
  Eigen::Index next = 0;
  for (const int link : moving_links_) {
    const double origin = foot_from_link[link].translation.z();
    all[next++] = std::min(origin, lowest_point(robot_.links[link], foot_from_link[link]).value_or(origin));
  }
  all[next] = foot_from_link[robot_.head].translation.z();
  return all;
}

double FloorClearance::spare(const JointVector& joints) const {
  return (heights(joints) - needed_).minCoeff();
}

bool FloorClearance::allows_move(const JointVector& from, const JointVector& to) const {
  const int steps = static_cast<int>(std::ceil((to - from).cwiseAbs().maxCoeff() / kStopPlan.move_step));
  for (int step = 1; step < steps; ++step) {
    if (spare(from + (to - from) * step / steps) < 0) return false;
  }
  return true;
}

}  // namespace plumbline
