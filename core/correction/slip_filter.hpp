#pragma once

#include "plumbline/pose.hpp"

namespace plumbline {

/// A Kalman filter for how the device has turned on its mount since calibration. Besides the rotation, it
/// estimates where between the device and the head joint the pivot lies, and the error of the floor's height.
class SlipFilter {
 public:
  explicit SlipFilter(const Pose& head_from_device);

  /// One instant, with joints and device aligned in time. `blur` is the tilt that the lag's uncertainty could
  /// cause.
  void observe_floor(double step, const Pose& level_from_device, const Pose& foot_from_head, double blur);
  /// The base's motion since the last instant, in its own estimated axes. It should have no sideways part.
  void observe_travel(const Vector2& travel, const Vector3& up_in_head);
  void forget_travel() { drive_ = {}; }

  [[nodiscard]] const Pose& head_from_device() const { return mount_; }
  [[nodiscard]] Vector3 slip() const { return state_.head<3>(); }
  [[nodiscard]] Vector3 sigma() const { return covariance_.diagonal().head<3>().cwiseSqrt(); }

 private:
  enum Index { kPivot = 3, kHeight = 4 };
  using State = Eigen::Matrix<double, 5, 1>;

  struct Drive {
    Vector2 travel = Vector2::Zero();
    Vector3 up = Vector3::Zero();  ///< Summed over the forward travel, as is `applied`.
    double applied = 0;            ///< The yaw correction that was in force.
  };

  void correct(const State& sensitivity, double innovation, double variance);
  void observe_tilt(const Vector3& up_in_head, const Vector3& up_in_device, double blur);
  void observe_height(const Vector3& up_in_head, double height_error);
  void update_mount();

  Pose calibrated_;
  Pose mount_;
  State state_ = State::Zero();
  Eigen::Matrix<double, 5, 5> covariance_;
  Vector3 mean_innovation_ = Vector3::Zero();
  Vector3 last_innovation_ = Vector3::Zero();
  double tilt_variance_ = 1e-4;
  double height_variance_ = 2.5e-5;
  double samples_ = 0;
  Drive drive_;
};

}  // namespace plumbline
