#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plumbline/measurements.hpp"

namespace plumbline {

/// Two recordings of one rigid body: the frame that carries the device (the head), and the device.
struct CalibrationData {
  Trajectory world_from_head;       ///< On the robot's clock, in any fixed frame.
  Trajectory map_from_device;       ///< On the device's clock.
  std::vector<FloorReading> floor;  ///< Optional. With these, the robot's z = 0 must be the floor.
};

enum class CalibrationMethod {
  kBest,   ///< Robust maximum likelihood.
  kPaper,  ///< The two methods of Ishikawa et al., chosen by the motion.
};

enum class Pairing {
  kAuto,    ///< Sparse lists with equal stamps are at rest; anything else is a stream.
  kAtRest,  ///< Row by row, with independent errors.
  kByTime,  ///< Interpolated, with errors that may drift.
};

/// Standard deviations per axis.
struct DeviceNoise {
  double position = 0;     ///< m
  double orientation = 0;  ///< rad
  double floor_point = 0;  ///< m
};

struct CalibrationOptions {
  CalibrationMethod method = CalibrationMethod::kBest;
  Pairing pairing = Pairing::kAuto;
  /// Robot clock minus device clock, in seconds. Estimated if not given.
  std::optional<double> time_offset;
  /// For poses at rest. Estimated from the residuals if not given.
  std::optional<DeviceNoise> noise;
  /// A measured translation. Only its part along directions that the motion cannot determine is used.
  std::optional<Vector3> measured_translation;
  /// The same for one undetermined direction, as MountDirection::direction points: usually the height.
  std::optional<double> measured_height;
  double measured_sigma = 0.005;  ///< m
  /// For a monocular device, whose unit of length is unknown.
  bool estimate_device_scale = false;
  /// Whether to look for inverted poses, millimetres and other slips of convention.
  bool check_conventions = true;
  bool keep_diagnostics = false;
};

/// A direction in the head frame along or about which the mount can move.
struct MountDirection {
  enum class Kind { kTranslation, kRotation };
  Kind kind = Kind::kTranslation;
  Vector3 direction = Vector3::UnitZ();
};

/// How the poses of a recording differ from metres, ROS's axes and quaternions in the order x y z w.
struct RecordingConventions {
  double scale = 1;          ///< Metres per unit.
  bool left_handed = false;  ///< Unity's axes.
  bool w_first = false;
  bool inverted = false;  ///< They are the fixed frame's poses in the moving one.
  std::string columns;    ///< The reading that a file without a header was given; else empty.
};

/// A mount that fits the recordings as well as the one given, if they are read in another way.
struct AlternativeMount {
  Pose head_from_device;
  std::string condition;  ///< That way, with the option that selects it.
};

struct Calibration {
  Pose head_from_device;
  /// Order tx ty tz rx ry rz, in the head frame: t_true = t + dt and R_true = exp(dr) R.
  Matrix6 covariance = Matrix6::Zero();
  double time_offset = 0;                    ///< Robot clock = device clock + time_offset.
  double time_offset_sigma = 0;              ///< 0 if the offset was not estimated.
  double odometry_scale = 1;                 ///< Metres that the robot moves for each that it reports.
  double device_scale = 1;                   ///< Metres for each unit of length that the device reports.
  std::vector<MountDirection> unobservable;  ///< Held at zero, or at the measured value.
  std::vector<std::string> warnings;
  /// What had to be undone in each recording. Later recordings from the same source need the same.
  RecordingConventions robot_mended;
  RecordingConventions device_mended;
  std::vector<AlternativeMount> alternatives;
  double translation_rms = 0;  ///< m, of the residuals of the moves that were kept.
  double rotation_rms = 0;     ///< rad
  /// s per s by which the offset grows; `time_offset` holds at the middle of the recording. 0 unless it
  /// shows.
  double clock_drift = 0;
  double robot_filter = 0;  ///< s of first-order filter on the robot's poses. 0 unless it shows.
};

/// What a report needs to show how well the recordings agree.
struct CalibrationDiagnostics {
  struct Residual {
    double start = 0;        ///< s on the device's clock.
    double end = 0;          ///< s
    double translation = 0;  ///< m
    double rotation = 0;     ///< rad
    bool rejected = false;
    Vector3 translation_by_axis = Vector3::Zero();  ///< m, in the device's axes at the start.
    Vector3 rotation_by_axis = Vector3::Zero();     ///< rad
  };
  struct OffsetScore {
    double time_offset = 0;  ///< s
    double mismatch = 0;     ///< 0 where the two speed profiles agree, 1 where they are unrelated.
  };
  bool at_rest = false;
  std::vector<Residual> residuals;  ///< One for each pair of poses.
  std::vector<OffsetScore> offset_curve;
  Trajectory world_from_device_by_robot;   ///< The device's path as the robot and the mount predict it.
  Trajectory world_from_device_by_device;  ///< Its own path, laid over that one.
};

struct CalibrationSummary {
  std::optional<Calibration> calibration;  ///< Empty if the data cannot give an answer.
  std::string failure;                     ///< Then: why, and what would help.
  CalibrationDiagnostics diagnostics;      ///< Filled only with keep_diagnostics.
};

/// Finds where the device sits on the robot. Throws InputError for a bad option or a value that is not
/// finite.
CalibrationSummary calibrate(const CalibrationData& data, const CalibrationOptions& options = {});

}  // namespace plumbline
