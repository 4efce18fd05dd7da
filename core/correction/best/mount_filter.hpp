#pragma once

#include "attitude.hpp"
#include "noise_level.hpp"

namespace plumbline {

/// The device and the joints at one instant.
struct AlignedPoses {
  double time = 0;
  Pose level_from_device;
  Pose foot_from_head;
  double tilt_speed = 0;  ///< rad/s of the head, as the next.
  double turn_speed = 0;
  double speed = 0;      ///< m/s of the device on the robot.
  double lag_sigma = 0;  ///< s
};

/// A Kalman filter for how the device has turned on its mount since calibration, where between the device and
/// the head's origin it pivots, and the error of the floor's height and tilt. It sees the tilt, the height
/// and the direction of travel.
class MountFilter {
 public:
  MountFilter(const Pose& head_from_device, double alarm_above);

  void observe(const AlignedPoses& poses, double step);
  /// The base's motion since the last instant, in its own estimated axes. It should have no sideways part.
  void observe_travel(const Vector2& travel, const Vector3& up_in_head);
  /// From now on the floor is measured, and not just the map's z = 0.
  void trust_floor();
  void forget_travel() { drive_ = {}; }

  [[nodiscard]] const Pose& head_from_device() const { return mount_; }
  [[nodiscard]] Vector3 slip() const { return state_.head<3>(); }
  [[nodiscard]] Matrix3 slip_covariance() const { return covariance_.topLeftCorner<3, 3>(); }
  /// A rotation vector in the level frame, from its z to the true vertical.
  [[nodiscard]] Vector3 floor_tilt() const { return {state_[kTilt], state_[kTilt + 1], 0}; }
  [[nodiscard]] bool has_moved() const { return moved_for_ >= kMount.alarm_after; }
  /// Of a single pair of stamps. The tilt shows it whatever the base does.
  [[nodiscard]] double timing_variance() const { return sample_noise_.timing_variance(); }
  /// rad by which the tilt has lately contradicted the model, beyond its noise. The other axes will be as far
  /// off.
  [[nodiscard]] double shake() const { return shake_.level(); }

 private:
  enum Index { kPivot = 3, kHeight = 4, kTilt = 5, kStates = 7 };
  using State = Eigen::Matrix<double, kStates, 1>;

  /// Means over a short time.
  struct Block {
    Vector3 tilt_error = Vector3::Zero();  ///< As if there were no slip, so that blocks can be compared.
    Matrix3 across = Matrix3::Zero();  ///< The projection across the vertical, through which a slip shows.
    Eigen::Matrix<double, 3, 2> level_axes =
        Eigen::Matrix<double, 3, 2>::Zero();  ///< x and y, in the head frame.
    Vector3 up = Vector3::Zero();
    double height_error = 0;  ///< Likewise without the slip.
    double tilt_speed = 0;
    double speed = 0;
    double lag_sigma = 0;
    int count = 0;
    double seconds = 0;

    /// Takes in one instant.
    void add(const Block& instant);
  };
  struct Drive {
    Vector2 travel = Vector2::Zero();
    Vector3 up = Vector3::Zero();  ///< Summed over the forward travel, as is `applied`.
    double applied = 0;            ///< The yaw correction that was in force.
  };

  [[nodiscard]] Vector3 tilt_residual(const Block& block) const {
    return block.tilt_error - block.across * slip() - block.level_axes * state_.tail<2>();
  }
  [[nodiscard]] double height_residual(const Block& block) const;
  void learn_noise(const Block& block);
  void observe_tilt(const Block& block);
  void observe_height(const Block& block);
  void correct(const State& sensitivity, double innovation, double variance);
  void fade_tilt(double kept);
  void update_mount();

  Pose calibrated_;
  Pose mount_;
  double alarm_above_;
  double tilt_sigma_ = kMount.map_tilt;
  State state_ = State::Zero();
  Eigen::Matrix<double, kStates, kStates> covariance_;

  Peak shake_;
  Peak speed_;  ///< Held, since a wrong filter errs most where a swing turns round.
  int blocks_ = 0;
  Block block_;
  std::array<Block, 4> past_;  ///< The newest first.
  NoiseLevel sample_noise_{kNoise.angle, kNoise.least_angle};
  NoiseLevel tilt_noise_{kNoise.angle, 2 * kNoise.least_angle};
  NoiseLevel height_noise_{kNoise.position, 2 * kNoise.least_position};
  NoiseLevel drive_noise_{kMount.drive_sigma, kMount.drive_sigma};
  Vector3 last_surprise_ = Vector3::Zero();
  double last_drive_surprise_ = 0;
  Drive drive_;
  double moved_for_ = 0;  ///< s
};

}  // namespace plumbline
