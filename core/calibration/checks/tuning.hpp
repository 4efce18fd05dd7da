#pragma once

#include <cstddef>

namespace plumbline {

/// What calibrate() accepts.
struct InputCheckTuning {
  /// On the squared length: quaternions rounded to four decimals pass.
  double quaternion_tolerance = 1e-3;
};
inline constexpr InputCheckTuning kInputCheck;

/// Trying each slip of convention.
struct MisreadingTuning {
  /// Enough, since a misreading is gross.
  std::size_t motions = 80;
  /// Above the median, which misses a slip that spoils only the turns or the drives.
  double misfit_quantile = 0.7;
  /// m and rad, so that exact data do not choose by rounding.
  double least_misfit = 1e-5;
  /// Factor by which another reading must fit better.
  double least_gain = 2;
  /// Added to its logarithm, over the number of motions.
  double chance_gain = 5.0;
  /// On the logarithm of a scale that is taken for 1000.
  double unit_tolerance = 0.1;
  /// m. Longer floor readings are in millimetres.
  double highest_device = 20;
  /// Of the travel, and of the turns. A fit that leaves less has no gross slip, so slips are not tried
  /// together.
  double poor_fit = 0.05;
  /// m. Cameras and markers sit nearer than this to a flange; boards lie further from an arm's base.
  double usual_mount = 0.35;
  /// Of the mount's length. Two recordings that both start at zero give a ratio of 1.
  double shorter_mount = 0.5;
  /// m and rad. A map this near the world is the world, and no mount.
  double same_frame = 0.03;
  /// Share of a move by which a reading may fall short of its stop. More is nearer the stop before.
  double most_shortfall = 0.5;
  /// Relative difference of the turns from which a shortfall is looked for. Less moves the mount by under 1
  /// mm.
  double least_turn_difference = 0.005;
  /// Share of the moves whose turns must differ in the same sense. Noise gives a half.
  double agreeing_turns = 0.7;
  /// With fewer, the shortfall would fit the noise.
  std::size_t least_stops = 6;
};
inline constexpr MisreadingTuning kMisreadingTuning;

/// Whether two recordings are of one rigid body.
struct AgreementTuning {
  /// Picks a large motion that is no outlier.
  double large_quantile = 0.9;
  /// Of that. Smaller motions are too noisy to judge.
  double large_share = 0.4;
  /// Of a motion. Unrelated recordings err by the whole of it.
  double error_share = 0.25;
  /// rad added for noise.
  double turn_slack = 0.015;
  /// m added for noise.
  double travel_slack = 0.03;
  /// Share of motions that must agree in a short overlap, which may be chance.
  double explained_if_short = 0.95;
  /// The same in a long one, with room for outliers.
  double explained_if_long = 0.6;
  /// Share of the shorter recording that counts as long.
  double long_overlap = 0.6;
  /// m. No robot carries a device further from its head.
  double longest_lever = 15;
  /// On the scale's logarithm. More is not odometry's error.
  double scale_refused = 0.1;
  /// Relative. Less is usual between trackers.
  double scale_warned = 0.01;
  /// Either must also stand this far above the noise.
  double scale_sigmas = 3;
  /// Share of the shorter recording. One run usually overlaps more.
  double overlap_warned = 0.3;
  /// An axis within 11 degrees of y is taken for Unity's vertical.
  double vertical_cosine = 0.98;
  /// m that a floor reading may be off: well above a depth sensor's noise.
  double floor_slack = 0.15;
  /// Of the reading's length, added for tilt.
  double floor_share = 0.1;
};
inline constexpr AgreementTuning kAgreementTuning;

/// Which directions the motion determines.
struct ObservabilityTuning {
  /// Noise alone gives twice its variance in mean square motion; this is four times that.
  double signal_to_noise = 8;
  /// Of the main mean square motion, whose systematic errors swamp less.
  double least_share = 1e-3;
  /// rad^2. A floor for exact data.
  double least_square_turn = 1e-6;
  /// m^2. Likewise.
  double least_square_travel = 1e-6;
  /// Lifts what the turns determine far above the threshold of 1.
  double turn_gain = 1e3;
  /// 1 / sin^2 of 18 degrees: nearer than that to blind, the floor sees nothing.
  double floor_gain = 10;
  /// m. A translation known no better is a guess...
  double vague_sigma = 0.1;
  /// ...if its variance is also this many times the next.
  double vague_ratio = 16;
  /// m. The sigma of a translation that nothing measured: a robot's size.
  double blind_translation = 1.0;
};
inline constexpr ObservabilityTuning kObservabilityTuning;

}  // namespace plumbline
