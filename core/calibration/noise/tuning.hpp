#pragma once

#include <cstddef>

namespace plumbline {

struct NoiseFitTuning {
  /// s. The span of the motions that a calibration uses, where the fit must be closest.
  double main_span = 1;
  /// s. A shorter overlap holds too few independent motions of that span.
  double least_duration = 10;
  /// Fewer matched poses give a level to no better than a fifth.
  std::size_t least_poses = 40;
  /// s of motion. A tracker at rest says little about its errors in motion.
  double least_motion = 5;
  /// rad and m within the main span. Less is rest.
  double least_turn = 0.01;
  double least_travel = 0.005;
  /// A motion must be this many times the median misfit to show that the streams belong together.
  double least_motion_to_misfit = 2;

  /// s. Within this, a motion is straight.
  double short_span = 0.2;
  /// s. Errors that last longer are drift to a calibration.
  double longest_span = 16;
  /// The recording must hold the longest span this many times.
  double least_repeats = 6;
  /// For each span. More add time, but no precision that matters.
  std::size_t most_pairs = 12000;
  /// Classes of speed for each span, which tell jitter from white noise.
  std::size_t speed_classes = 4;
  /// A class needs this many pairs for a robust mean.
  std::size_t least_pairs = 10;
  /// Squared misfits are capped at this many means, which costs a normal error under 3 % of its sigma.
  double capped_squares = 5;
  /// Beyond this many means, 4.5 sigmas on one axis, they are wild and left out.
  double wild_squares = 20;

  /// Relative, of a variance at the main span. No rig follows the model more closely. It grows towards other
  /// spans, so that the many short motions do not decide the fit.
  double model_error = 0.04;
  /// The deviance that a term must save. It exceeds chi-square's 4, since the spans share their poses.
  double least_saving = 6;
  /// The same for a wander that outlasts the main span, which one random walk often mimics by chance.
  double least_slow_wander_saving = 15;
  /// The wander lasts from this many frames, below which it is white ...
  double least_wander_frames = 2;
  /// ... to this share of the longest span, above which it is drift.
  double most_wander_share = 0.3;
  /// m^2 or rad^2. Rounding in a text file.
  double least_variance = 1e-16;

  /// s. A jump must last this long, and is judged against the usual misfit over this span.
  double jump_span = 0.3;
  /// It is this many times that median, which a normal error never reaches.
  double jump_medians = 5;
  /// m and rad. A smaller step is noise, however quiet the rig.
  double least_jump = 0.003;
  /// Fewer jumps or dropouts give their rate to no better than a half.
  std::size_t least_events = 4;
  /// A longer step between stamps is a dropout: in median steps, and in the long steps of a bursty logger.
  double gap_steps = 3.5;
  double gap_pauses = 1.5;
  double pause_quantile = 0.9;

  /// m and rad. A robot whose height and tilt vary by less drives on a floor.
  double level_tolerance = 0.002;
  /// m. It must also get this far, which a head that pans does not.
  double least_drive = 0.3;
  /// A device whose misfit in tilt is under this share of that in heading does not measure tilt.
  double flat_tilt_share = 1e-3;
  /// s. Eq. 18 draws anew on each tick, so its terms hold for one length of tick.
  double tick = 0.01;
  /// A scale must be this many sigmas from 1 to count.
  double scale_sigmas = 3;
};
inline constexpr NoiseFitTuning kNoiseFit;

}  // namespace plumbline
