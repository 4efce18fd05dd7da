#pragma once

#include "dynamic_window.hpp"
#include "route.hpp"

namespace plumbline {

/// Drives along a route in the plan's grid frame: it replans, recovers when stuck, and knows when to give up.
class Pilot {
 public:
  enum class Status { kDriving, kRecovering, kArrived, kGaveUp };

  Pilot(const NavigationMap& map, const BaseLimits& limits, const Vector2& goal);

  void see(const Pose& grid_from_device, std::span<const Vector3> points_in_device) {
    route_.add_obstacles(memory_.add(grid_from_device, points_in_device));
  }
  /// A new anchor has moved the robot, and with it all that it has seen.
  void shift(const PlanarPose& new_from_old);
  /// To be called once every DynamicWindow::kPeriod.
  BaseVelocity control(double time, const PlanarPose& grid_from_foot);

  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] bool done() const { return status_ == Status::kArrived || status_ == Status::kGaveUp; }
  /// Why it gave up.
  [[nodiscard]] const std::string& reason() const { return reason_; }
  [[nodiscard]] const Route& route() const { return route_; }
  [[nodiscard]] const DynamicWindow& window() const { return window_; }

 private:
  void keep_route_fresh(double time, const Vector2& position);
  void watch_progress(double time, const PlanarPose& pose);
  void recover(double time, const Vector2& position, std::string reason);

  const NavigationMap& map_;
  ObstacleMemory memory_;
  Route route_;
  DynamicWindow window_;
  Status status_ = Status::kDriving;
  std::string reason_;
  BaseVelocity command_;
  bool has_way_ = false;
  double planned_at_ = -INFINITY;
  double rebuilt_at_ = -INFINITY;
  double recovering_until_ = 0;
  int recoveries_ = 0;  ///< Since the robot last got well away from where it recovered.
  int forgettings_ = 0;
  Vector2 recovered_at_ = Vector2::Zero();
  PlanarPose progress_pose_;
  double progress_time_ = INFINITY;
  double moved_time_ = 0;
};

}  // namespace plumbline
