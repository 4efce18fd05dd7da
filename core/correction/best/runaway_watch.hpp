#pragma once

#include <optional>

#include "correction/history.hpp"
#include "model.hpp"

namespace plumbline {

/// Notices a tracker that climbs off the floor, or travels where the wheels do not, and keeps the base's pose
/// from before that began.
class RunawayWatch {
 public:
  struct Sight {
    double time = 0;
    Vector2 position = Vector2::Zero();  ///< Of the head's origin in the level frame.
    double height_error = 0;             ///< The device's height for it, less the joints'.
    double height_sway = 0;              ///< m of that which late joints or a wrong mount may explain.
    double sway = 0;                     ///< m that the head may travel on a base that stays in place.
    std::optional<PlanarPose> odom_from_foot;
  };

  void observe(const Sight& sight);
  /// Offers the present estimate, which is kept if the tracker is beyond suspicion.
  void offer(double time, const PlanarPose& level_from_foot, const std::optional<PlanarPose>& odom_from_foot);

  [[nodiscard]] bool running_away() const { return running_away_; }

  struct Reckoning {
    PlanarPose level_from_foot;
    double distance = 0;  ///< m by odometry since the tracker was last trusted.
    double seconds = 0;
  };
  /// The kept pose, carried on by the odometry if there is any.
  [[nodiscard]] Reckoning reckon(double time, const std::optional<PlanarPose>& odom_from_foot) const;

 private:
  struct Kept {
    double time = -INFINITY;
    PlanarPose level_from_foot;
    std::optional<PlanarPose> odom_from_foot;
  };

  History<PlanarPose> seen_;
  History<PlanarPose> reckoned_;
  std::optional<double> usual_height_error_;
  double last_height_error_ = 0;
  double suspicion_ = 0;  ///< The larger disagreement, as a share of its limit.
  bool running_away_ = false;
  Kept kept_;
  Kept candidate_;  ///< Newer, and kept once the tracker has stayed sound for a while.
};

}  // namespace plumbline
