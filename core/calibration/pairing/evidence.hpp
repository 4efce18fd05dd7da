#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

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
struct PairedMove {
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
  std::vector<PairedMove> motions;
  std::vector<FloorSight> floor;
  /// Whether the motions chain the poses at rest in an order of their own, which needs a map that stays put.
  bool scrambled = false;
  std::optional<std::string> doubt;  ///< A warning from the screening or the fit, for fit_mount to pass on.
};

PairedMove make_motion(std::span<const Match> matches, int first, int second);
std::vector<PairedMove> consecutive_motions(std::span<const Match> matches);

/// Matches the rows as they stand, with one motion from each pose to the next.
Evidence evidence_at_rest(const CalibrationData& data);

FloorSight sight_of(const FloorReading& reading, const Pose& world_from_head);

/// Whether a motion is too small to count as one.
bool is_still(const Pose& motion);

inline constexpr const char* kStandsStill =
    "The robot stands still, or moves only once, so the mount cannot be found. Turn about two axes, or turn "
    "and drive straight.";

/// Throws Unsolvable, with the cause, unless there are motions to work on.
void require_motion(const Evidence& evidence);

}  // namespace plumbline
