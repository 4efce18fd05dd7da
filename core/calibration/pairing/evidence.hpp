#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "geometry/pose_track.hpp"
#include "plumbline/calibration.hpp"

namespace plumbline {

/// Thrown inside the estimator when the data cannot give an answer; calibrate() turns it into its summary.
class Unsolvable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Both poses at one instant.
struct Match {
  double time = 0;  ///< On the device's clock.
  Pose world_from_head;
  Pose map_from_device;
  Vector3 angular_velocity = Vector3::Zero();  ///< Of the head, in the world; zero at rest.
  Vector3 velocity = Vector3::Zero();
};

/// What the head and the device did between two matches: the A and B of AX = XB.
struct Motion {
  int first = 0;
  int second = 0;
  Pose head;     ///< A
  Pose device;   ///< B
  Vector3 turn;  ///< A's rotation vector.
  /// How A's rotation and translation change with the clock offset, per second.
  Vector3 turn_rate;
  Vector3 travel_rate;
  double weight = 1;  ///< Near 0 for an outlier.
};

/// A floor reading, with what the robot knew at that instant.
struct FloorSight {
  Vector3 point_in_device;
  Vector3 up_in_head;
  double head_height = 0;
};

struct Evidence {
  bool at_rest = false;
  double overlap = 1;  ///< The share of the shorter recording that the other covers.
  std::vector<Match> matches;
  std::vector<Motion> motions;
  std::vector<FloorSight> floor;
};

Motion make_motion(std::span<const Match> matches, int first, int second);
std::vector<Motion> consecutive_motions(std::span<const Match> matches);

/// Whether the recordings are lists of poses taken at rest, to be paired row by row.
bool taken_at_rest(const CalibrationData& data, const CalibrationOptions& options);
/// For two short lists that share most of their stamps, as when a row was lost from one: the rows that both
/// have.
std::optional<CalibrationData> shared_rows(const CalibrationData& data, const CalibrationOptions& options);
/// One motion from each pose to the next.
Evidence evidence_at_rest(const CalibrationData& data);

/// Two recordings that run in time.
class Streams {
 public:
  explicit Streams(const CalibrationData& data);

  [[nodiscard]] const PoseTrack& robot() const { return robot_; }
  [[nodiscard]] const PoseTrack& device() const { return device_; }

  /// What had to be left out of the recordings.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Matches on the sparser stream's stamps, with no motions yet. Of a long recording it takes about `most`,
  /// each with a partner `span` seconds later.
  [[nodiscard]] Evidence match(double time_offset, size_t most, double span) const;

 private:
  std::vector<std::string> warnings_;
  PoseTrack robot_;
  PoseTrack device_;
  const std::vector<FloorReading>* floor_;
};

/// Throws Unsolvable, with the cause, unless there are motions to work on.
void require_motion(const Evidence& evidence);

/// A motion from each match to the one `span` seconds later, leaving out those in which the robot hardly
/// moves.
std::vector<Motion> informative_motions(std::span<const Match> matches, double span);

}  // namespace plumbline
