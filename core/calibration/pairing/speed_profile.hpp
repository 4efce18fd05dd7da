#pragma once

#include <array>
#include <vector>

#include "geometry/pose_track.hpp"

namespace plumbline {

/// A speed on a regular grid, with 0 in `known` where the recording has a gap.
struct SpeedProfile {
  std::vector<double> speed;
  std::vector<double> known;
};

struct SpeedAgreement {
  double correlation = 0;
  double significance = 0;  ///< Grows with both the correlation and the overlap.
};

/// The angular speed, then the linear one, each measured over `window` seconds.
std::array<SpeedProfile, 2> speed_profiles(const PoseTrack& track, double step, double window);

/// Pearson's correlation over the known samples at every shift, by FFT. Entry k shifts the device by
/// k - (its length - 1) samples.
std::vector<SpeedAgreement> correlate(const SpeedProfile& robot, const SpeedProfile& device);

/// The most significant local maxima, at least `apart` entries from each other, refined between entries.
std::vector<double> agreement_peaks(std::vector<SpeedAgreement> agreements, size_t apart, size_t most);

}  // namespace plumbline
