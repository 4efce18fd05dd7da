#pragma once

#include "evidence.hpp"
#include "geometry/pose_track.hpp"

namespace plumbline {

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

/// A motion from each match to the one `span` seconds later, leaving out those in which the robot hardly
/// moves.
std::vector<PairedMove> informative_motions(std::span<const Match> matches, double span);

/// How far apart in time the two poses of a motion are, in seconds.
double usual_span(const Streams& streams);

/// About `most` matches at this offset, and the informative motions between them.
Evidence evidence_in_time(const Streams& streams, double time_offset, size_t most);

}  // namespace plumbline
