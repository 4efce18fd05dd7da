#pragma once

#include <optional>

#include "bag.hpp"
#include "mapping/grids/laser_scan.hpp"
#include "plumbline/pose.hpp"

// The ROS messages that Plumbline reads. Frames' names have no leading slash.

namespace plumbline {

enum class MessageKind { kOther, kPose, kTransforms, kJoints, kScan };

/// A PoseStamped, PoseWithCovarianceStamped, TransformStamped or Odometry, or one entry of a TFMessage.
struct PoseMessage {
  std::int64_t stamp_ns = 0;  ///< The header's, which may be 0.
  std::string fixed_frame;
  std::string moving_frame;  ///< Empty if the type has none.
  Pose fixed_from_moving;    ///< As written: it may be neither finite nor normalised.
};

struct JointMessage {
  std::int64_t stamp_ns = 0;
  std::vector<std::string> names;
  std::vector<double> positions;
};

struct ScanMessage {
  std::int64_t stamp_ns = 0;
  std::string frame;
  double min_range = 0;  ///< m
  LaserScan scan;        ///< Its `time` is not set.
};

MessageKind kind_of(const Topic& topic);

// Each gives false for a malformed message, and reuses the memory of what it fills.
bool decode(const Topic& topic, Bytes data, PoseMessage& message);
bool decode(const Topic& topic, Bytes data, std::vector<PoseMessage>& transforms);
bool decode(const Topic& topic, Bytes data, JointMessage& message);
bool decode(const Topic& topic, Bytes data, ScanMessage& message);

}  // namespace plumbline
