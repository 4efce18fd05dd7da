#pragma once

#include "alignment.hpp"
#include "base_filter.hpp"
#include "correction/corrector.hpp"
#include "level_frame.hpp"
#include "runaway_watch.hpp"

namespace plumbline {

/// Sees the base in two ways, and weighs them by their variances (model.hpp has the model):
///
/// - Aligned: each device pose waits for the late joints of its instant. That is exact, but one lag old, and
/// must be
///   carried forward.
/// - At once: the head's origin by the newest device pose, as in the papers' head pivot. That is current, but
/// wrong by
///   whatever the head has done since the joints' instant.
class BestCorrection : public Corrector {
 public:
  explicit BestCorrection(const CorrectorSetup& setup);

  void on_head() override;
  void on_floor() override { mount_.trust_floor(); }
  void on_device() override;
  [[nodiscard]] std::optional<FootEstimate> estimate(double time) override;

 private:
  using Angle = Eigen::Matrix<double, 1, 1>;

  [[nodiscard]] std::optional<PlanarPose> odometry_at(double time) const;
  /// The place on the floor beneath a point that stands this high on the robot.
  [[nodiscard]] Vector2 beneath(const Vector3& point_in_level, double height) const;
  /// The device's lever on the base shows the heading's errors, but not the tilt's: the papers' device pivot.
  [[nodiscard]] BaseSight aligned_sight(const AlignedPoses& poses) const;
  [[nodiscard]] BaseSight immediate_sight() const;
  void take(const AlignedPoses& poses);
  void take_aligned_poses();
  void take_newest_pose();
  [[nodiscard]] BaseBelief weigh(double time) const;
  [[nodiscard]] BaseBelief reckon(double time) const;

  const Inputs& inputs_;
  LocalizerOptions options_;
  Pose calibrated_;
  LevelFrame frame_;
  LagSearch lag_search_;
  MountFilter mount_;
  BaseFilter aligned_{kBase.patience};
  BaseFilter immediate_{0};
  RunawayWatch watch_;

  std::int64_t next_device_ = 0;  ///< The first that waits for its joints.
  std::optional<Lag> lag_;        ///< By which the last was aligned.
  Stillness still_joints_;
  Stillness still_tilt_;
  Sway<Vector2> origin_sway_;
  Sway<Angle> height_sway_;
  Sway<Vector3> tilt_sway_;
  Sway<Angle> heading_sway_;
  double head_heading_ = 0;  ///< The joints' turns, summed.
};

}  // namespace plumbline
