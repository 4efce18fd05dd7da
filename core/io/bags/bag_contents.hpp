#pragma once

#include "tf_tree.hpp"

// What a bag offers to each command.

namespace plumbline {

/// A topic of poses or scans.
struct Stream {
  std::string topic;
  std::string fixed_frame;   ///< Empty for scans.
  std::string moving_frame;  ///< The scanner's, for scans. It may be empty.
  bool is_odometry = false;  ///< By its type.
  bool moves = false;
  size_t count = 0;
};

/// Poses of a topic, or between two frames of the tree.
struct PoseChoice {
  std::string topic;  ///< Empty for the tree.
  std::string fixed_frame;
  std::string moving_frame;

  /// As it follows `BAG:`.
  [[nodiscard]] std::string spelling() const {
    return topic.empty() ? "/tf:" + fixed_frame + "." + moving_frame : topic;
  }
};

/// The bag must outlive it.
struct BagContents {
  explicit BagContents(Bag& source);

  /// `/topic`, or `/topic:frame` where scanners share the topic.
  [[nodiscard]] std::string spelling(const Stream& scanner) const;
  /// What could be the odometry of the robot with this scanner. A topic and its copy in the tree are one.
  [[nodiscard]] std::vector<PoseChoice> odometry_choices(const std::string& scanner_frame) const;
  /// The likeliest robot and device for a calibration, if the bag has two things that move.
  [[nodiscard]] std::optional<std::pair<PoseChoice, PoseChoice>> calibration_choice() const;
  /// Empty if none can be used. It adds to `warnings`.
  [[nodiscard]] TimedPoses poses(const PoseChoice& choice, std::vector<std::string>& warnings) const;

  Bag* bag;
  TfTree tree;
  std::vector<Stream> scanners;     ///< One for each topic and frame.
  std::vector<Stream> pose_topics;  ///< With the frames of the first message.
};

}  // namespace plumbline
