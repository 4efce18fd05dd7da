#pragma once

#include <cstddef>

namespace plumbline {

/// Finding the poses at rest that disagree with the majority.
struct WildPoseTuning {
  /// With fewer, the rest fit well whichever goes.
  std::size_t least_poses = 6;
  /// The majority is sought among this many, so that a long list costs no more.
  std::size_t sample = 60;
  /// With 40 % of the poses wild, one of these is clean 199 times in 200.
  int triples = 24;
  /// Times the others' RMS error: beyond chance even if one axis holds all of the noise.
  double rms_ratio = 5;
  /// Added, over the number of poses beyond three, since few give a poor RMS.
  double rms_ratio_few = 25;
  /// m and rad. Files are rounded to about this.
  double least_error = 1e-5;
  /// This many rows in a run that agree with each other are no accident: the map has moved.
  std::size_t least_run = 3;
  /// Each gets a warning of its own. More would bury the result.
  std::size_t most_named = 20;
};
inline constexpr WildPoseTuning kWildPose;

/// Choosing which poses at rest to compare.
struct RestSpanTuning {
  /// With fewer, drift cannot be told from noise.
  std::size_t least_poses = 9;
  /// Enough to judge a span.
  std::size_t motions = 60;
  /// Above the median, which misses a jump of the map that spoils half of the motions.
  double noise_quantile = 0.7;
  /// From one span that is tried to the next.
  int span_growth = 4;
  /// Factor on the signal over the noise that chance does not give one choice of pairs over another.
  double clearly_better = 2.5;
  /// Signal over noise below which any better choice is taken, lest the recordings seem unrelated.
  double weak_signal = 6;
  /// Of the mean square motion. A robot on a floor has less out of its plane.
  double planar_share = 1e-3;
  /// Drop in deviance that chance gives a fixed map about once in a thousand orders.
  double drift_gain = 10;
  /// A return to a place comes at least this many rows later...
  int return_rows = 5;
  /// ...and is within this many usual steps of it.
  double return_steps = 2;
  /// Times the neighbours' error. A random walk over return_rows gives 2.2.
  double return_error = 1.5;
  /// Of the distance between any two poses. Smaller steps make a sweep.
  double sweep_step = 0.5;
};
inline constexpr RestSpanTuning kRestSpan;

/// A camera that looks at a board.
struct BoardTuning {
  /// With fewer, four sigmas cannot be told apart.
  std::size_t least_poses = 4;
  /// From this many, the camera may look along any of its axes, and not only along z.
  std::size_t any_axis_poses = 6;
  /// m. No camera focuses nearer.
  double least_distance = 0.05;
  /// Of the angle from the mean line of sight: a wide lens sees 50 degrees each way.
  double view_cosine = 0.64;
  /// Of the angle between that line and z, for an optical frame.
  double optical_cosine = 0.8;
  /// m and rad. The first guess at every sigma.
  double first_sigma = 1e-3;
  /// m and rad, so that exact data keep finite weights.
  double least_sigma = 1e-7;
  /// Of Gauss and Newton, from a start that is close.
  int steps = 2;
  /// Rescalings of the sigmas, which start far off.
  int rounds = 6;
  /// Degrees of freedom that each sigma borrows from the other axes, so that none collapses by chance.
  double borrowed_freedom = 0.3;
  /// Drop in deviance that chance gives two more sigmas once in twenty times.
  double clearly_better = 6;
  /// One that it practically never gives.
  double surely_better = 20;
  /// How far from 1 the scale must be to be estimated.
  double scale_sigmas = 3;
  /// Relative: a usual error of a printed board.
  double size_error = 0.02;
  /// An error of fewer sigmas than this may pass the test of the scale.
  double sure_sigmas = 5;
  /// Sigmas of the translation by which such an error must move it to deserve a warning.
  double harmful_sigmas = 1;
};
inline constexpr BoardTuning kBoard;

}  // namespace plumbline
