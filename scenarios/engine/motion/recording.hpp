#pragma once

#include "engine/testbed.hpp"
#include "geometry/smoothing.hpp"

// The files that a replay reads, smoothed.

namespace plumbline {

/// What a recording's user needs to know of it besides its values.
struct RecordingSpan {
  std::string name;
  double start = 0;  ///< s, its first stamp.
  double end = 0;    ///< s
  Revision content;  ///< Changes with the rows, so that a stored sweep can tell.
};

struct RecordedPoses {
  SmoothTrajectory world_from_head;
  RecordingSpan span;
};

struct RecordedJoints {
  std::vector<SmoothSignal> joints;  ///< One for each of the robot's chain.
  RecordingSpan span;

  [[nodiscard]] JointVector at(double time) const;
};

/// What to read for a key's value, which it replaces by the full path as resolve_file does. So do the
/// loaders.
std::string resolve_source(std::string& source, const std::filesystem::path& folder);

RecordedPoses load_poses(std::string& source, const std::filesystem::path& folder, KeyWarnings& warnings);
RecordedJoints load_joints(std::string& source, const std::filesystem::path& folder, const RobotModel& robot,
                           KeyWarnings& warnings);

/// The recording's time at each tick of a run, from tick 0. It begins `start` seconds into the recording and
/// lasts `duration`, or to the end if that is 0. A longer run goes back and forth between those two, and
/// warns of it under `duration_key`.
std::vector<double> playing_times(const RecordingSpan& span, double start, double duration,
                                  const std::string& duration_key, Testbed& testbed);

}  // namespace plumbline
