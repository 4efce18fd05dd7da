#pragma once

#include "base_tracker.hpp"
#include "corrector.hpp"
#include "lag_estimator.hpp"
#include "level_frame.hpp"
#include "slip_filter.hpp"

namespace plumbline {

/// Holds each device pose back until the late joints of the same instant arrive. Together they give the slip
/// and the base's pose at that instant, which is then carried forward to the present.
class BestCorrection : public Corrector {
 public:
  explicit BestCorrection(const CorrectorSetup& setup)
      : inputs_(setup.inputs),
        options_(setup.options),
        lag_(options_.longest_lag),
        slip_(setup.head_from_device) {}

  void on_head() override;
  void on_device() override;
  [[nodiscard]] std::optional<FootEstimate> estimate(double time) override;

 private:
  void take_aligned_poses();
  void take(double time, const Pose& level_from_device, const Pose& foot_from_head);
  [[nodiscard]] std::optional<PlanarPose> odometry_at(double time) const;
  [[nodiscard]] PlanarPose by_head_pivot(double time) const;
  [[nodiscard]] PlanarPose by_smoothed_head_pivot(double time);
  [[nodiscard]] PlanarPose by_prediction(double time) const;

  const Inputs& inputs_;
  LocalizerOptions options_;
  LevelFrame frame_;
  LagEstimator lag_;
  SlipFilter slip_;
  BaseTracker base_;
  std::array<Tracker, 2> pivot_trackers_{Tracker(1, 0.003), Tracker(1, 0.003)};
  double pivot_seen_at_ = -INFINITY;
  std::int64_t next_device_ = 0;
  Vector3 last_slip_ = Vector3::Zero();
  Pose resting_head_;
  double head_moved_at_ = -INFINITY;
  double sway_ = 0;  ///< The recent peak of how far the head's origin moves on the body within one lag.
};

}  // namespace plumbline
