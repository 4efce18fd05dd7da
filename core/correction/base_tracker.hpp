#pragma once

#include <optional>

#include "tracker.hpp"

namespace plumbline {

/// Follows the base through noisy planar poses and predicts where it is later. It tracks the distance driven,
/// the distance slid sideways and the heading, which stay simple on a curve. With odometry it tracks only how
/// far each has strayed from the odometry's.
class BaseTracker {
 public:
  /// Returns the travel since the last pose in the base's own axes, less the odometry's sideways part;
  /// nothing after a restart.
  std::optional<Vector2> update(double time, const PlanarPose& level_from_foot,
                                const std::optional<PlanarPose>& odom_from_foot);

  /// The next pose may shift because the mount, or its estimate, has turned by about this angle.
  void allow_slip(double angle, double lever);

  struct Prediction {
    PlanarPose level_from_foot;
    double position_variance = 0;
  };
  /// Needs odometry if the last update had it.
  [[nodiscard]] Prediction predict(double time, const std::optional<PlanarPose>& odom_from_foot) const;

  [[nodiscard]] const std::optional<double>& last_time() const { return time_; }
  [[nodiscard]] bool uses_odometry() const { return odometry_.has_value(); }

 private:
  std::array<Tracker, 3> trackers_{Tracker(1, 0.003), Tracker(0.3, 0.003), Tracker(2, 0.005)};
  Vector3 measured_ = Vector3::Zero();  ///< What they were last told.
  std::optional<double> time_;
  PlanarPose pose_;
  std::optional<PlanarPose> odometry_;
};

}  // namespace plumbline
