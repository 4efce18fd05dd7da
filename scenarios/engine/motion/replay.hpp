#pragma once

#include "motion.hpp"
#include "recording.hpp"

namespace plumbline {

/// A recorded motion, smoothed. It is the same in every trial.
class Replay {
 public:
  /// The keys that play a joint log on the testbed's robot.
  void describe_joints(Schema& schema);
  /// Those, and the keys that play the head's poses.
  void describe(Schema& schema);

  /// After describe(). It prepares the testbed too, and gives it a body if it names no robot.
  void prepare(Testbed& testbed, const std::filesystem::path& folder);
  /// After describe_joints(), for a testbed that is prepared. `duration` is the scenario's key of that name.
  void prepare_joints(Testbed& testbed, const std::filesystem::path& folder, double duration);

  [[nodiscard]] bool has_joints() const { return !joints_file_.empty(); }
  [[nodiscard]] bool on_wheels() const { return kind_ == Kind::kWheels; }
  /// Of the files' contents.
  [[nodiscard]] const std::vector<Revision>& revisions() const { return revisions_; }
  /// Where the head goes if the odometry is right, at each tick.
  [[nodiscard]] std::vector<Vector3> head_path(const RobotModel& robot) const;
  /// This object must outlive the motion.
  [[nodiscard]] std::unique_ptr<Motion> play() const;

 private:
  enum class Kind { kFree, kWheels };

  void prepare_stand_in(Testbed& testbed, const std::filesystem::path& folder);
  void prepare_driven_robot(Testbed& testbed, const std::filesystem::path& folder);
  void follow_joints(const RecordedJoints& recorded, const std::vector<double>& times, Testbed& testbed);
  void follow_floor(const std::vector<PlanarPose>& world_from_foot, Testbed& testbed);

  std::string file_;
  std::string joints_file_;
  Kind kind_ = Kind::kFree;
  double start_ = 0;
  double duration_ = 0;

  // Set by preparing.
  double rate_ = 0;
  std::vector<MotionCommand> commands_;  ///< What leads to each tick; the first has the joints to start from.
  std::vector<PlanarPose> start_from_foot_;  ///< At each tick; empty if the base stands.
  std::vector<Revision> revisions_;
};

}  // namespace plumbline
