#pragma once

#include "io/text/key_file.hpp"
#include "plumbline/pose.hpp"

namespace plumbline {

/// A fixed scanner's recording, and what is known of its pose.
struct ScannerEntry {
  std::string log;  ///< A CARMEN log, relative to the file that lists it.
  PlanarPose pose;  ///< In the map's frame; or, with `sighted_at`, in the robot's foot frame at that time.
  std::optional<double> sighted_at;
  double position_sigma = 0;
  double heading_sigma = 0;

  [[nodiscard]] Matrix3 covariance() const {
    return Vector3(position_sigma, position_sigma, heading_sigma).cwiseAbs2().asDiagonal();
  }
};

std::vector<ScannerEntry> parse_scanners(const KeyFile& file);
std::string scanners_yaml(const std::vector<ScannerEntry>& entries);

}  // namespace plumbline
