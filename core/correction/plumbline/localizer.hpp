#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <string_view>

#include "plumbline/measurements.hpp"

namespace plumbline {

enum class Correction {
  kBest,  ///< Estimates the joints' lag and the mount's slip, and predicts the footprint to the present.
  kDevicePivot,     ///< Stands the robot upright about the device, which cancels a slip of the mount.
  kDevicePivotYaw,  ///< The same, with the yaw corrected over straight drives.
  kHeadPivot,       ///< Stands it upright about the head joint, which cancels lag in the neck.
  kNone,
};

struct LocalizerOptions {
  Correction correction = Correction::kBest;
  double longest_lag = 2;  ///< s, at most 2. The joints may also lead the device by up to 0.5 s.
  /// Whether the base moves along its own x axis, which reveals the mount's yaw. False for one that slides
  /// sideways.
  bool drives_forward = true;
  double recalibrate_above = 0.03;  ///< rad of slip
};

/// Only the correction `best` fills in more than the pose.
struct FootEstimate {
  Pose map_from_foot;
  double lag = 0;  ///< s by which the joints report after the device.
  double lag_sigma = std::numeric_limits<double>::infinity();  ///< Infinite while the lag is unknown.
  Vector3 slip =
      Vector3::Zero();  ///< The mount's turn since calibration, as a rotation vector in the head frame.
  Vector3 slip_sigma = Vector3::Zero();
  bool recalibrate = false;  ///< The mount has clearly moved by more than `recalibrate_above`.
  bool coasting = false;     ///< The device has fallen silent.
  int jumps = 0;             ///< Relocalisations so far.
  double position_sigma = std::numeric_limits<double>::infinity();  ///< m along each axis of the floor.
  double heading_sigma = std::numeric_limits<double>::infinity();   ///< rad
  double lag_filter = 0;  ///< s of `lag` that act as a first-order filter, and not as a delay.
  /// The tracker contradicts the floor or the odometry. The pose is the last trusted one, moved on by any
  /// odometry.
  bool runaway = false;
};

/// Keeps a robot's footprint right from a SLAM device on its head. Feed it measurements as they arrive, all
/// stamped on one clock. It is causal, and after construction it never allocates. A measurement that is not
/// finite, or not newer than the last of its kind, is ignored.
class Localizer {
 public:
  /// Throws InputError for a mount that is not a rigid pose, or a bad option.
  explicit Localizer(const Pose& head_from_device, const LocalizerOptions& options = {});
  /// With the correction of this name, such as "head_pivot", in place of `options.correction`.
  Localizer(const Pose& head_from_device, const LocalizerOptions& options, std::string_view correction);
  Localizer(Localizer&&) noexcept;
  Localizer& operator=(Localizer&&) noexcept;
  ~Localizer();

  void add_head(double time, const Pose& foot_from_head);
  /// Optional.
  void add_odometry(double time, const PlanarPose& odom_from_foot);
  void add_device(double time, const Pose& map_from_device);
  /// The floor is z = 0 of the device's map until this, or the next, is called.
  void set_floor(const FloorPlane& floor);
  /// Fits the floor plane to single readings, each placed by the latest device pose.
  void add_floor_reading(const FloorReading& reading);

  /// The estimate for a time at or after the latest measurement; nothing until head and device have both
  /// reported.
  [[nodiscard]] std::optional<FootEstimate> estimate(double time);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace plumbline
