#pragma once

#include <cmath>
#include <utility>

#include "evidence.hpp"
#include "geometry/pose_track.hpp"

namespace plumbline {

/// How two streams differ in time, beyond a constant offset.
struct StreamTiming {
  double drift = 0;  ///< s per s by which the offset grows, from its value at the middle of the overlap.
  /// s^2. Half the square of the time constant of a first-order filter: on the robot's poses if positive, on
  /// the device's if negative. The filter's delay counts as part of the offset.
  double smoothing = 0;

  [[nodiscard]] double filter() const { return std::sqrt(2 * std::abs(smoothing)); }
};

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
  [[nodiscard]] Evidence match(double time_offset, size_t most, double span,
                               const StreamTiming& timing = {}) const;

  /// The first and last instants that both cover, on the device's clock.
  [[nodiscard]] std::pair<double, double> overlap(double time_offset) const;

  /// Whether match() interpolates the device, rather than the robot.
  [[nodiscard]] bool matches_on_robot_stamps() const;

 private:
  std::vector<std::string> warnings_;
  PoseTrack robot_;
  PoseTrack device_;
  const std::vector<FloorReading>* floor_;
};

/// A motion from each match to the one `span` seconds later, leaving out those in which the robot hardly
/// moves.
std::vector<PairedMove> informative_motions(std::span<const Match> matches, double span);

/// About `most` matches at this offset, and the informative motions of `span` seconds between them.
Evidence evidence_over(const Streams& streams, double time_offset, size_t most, double span,
                       const StreamTiming& timing = {});

/// The same over the shortest span in which the turns stand clear of the noise.
Evidence evidence_in_time(const Streams& streams, double time_offset, size_t most);

}  // namespace plumbline
