#pragma once

#include <cstddef>

namespace plumbline {

/// When the turns alone fix the rotation.
struct ClosedFormTuning {
  /// Of the squared turns. With less about a second axis, the travel must help.
  double second_axis_share = 0.02;
  /// rad^2 for each motion. Less could be noise.
  double second_axis_turn = 1e-3;
  /// rad. Beyond this an axis's sign is in doubt.
  double half_turn = 3;
  /// On the misfit, so that noise cannot favour a mirrored solution.
  double negative_scale_penalty = 100;
};
inline constexpr ClosedFormTuning kClosedForm;

/// Weighting outliers down. A motion counts half at each width.
struct RobustStartTuning {
  /// Width for the angles' mismatch. Wide, since no mount is known yet.
  double mismatch_medians = 10;
  /// rad added to it, so that exact data keep their weights.
  double least_mismatch = 0.02;
  /// Width for a step, in typical steps: only jumps of the map are longer.
  double step_ratio = 5;
  /// Picks the typical step, past any pauses.
  double step_quantile = 0.75;
  /// m added to it, for a robot that mostly turns.
  double least_step = 0.5;
  /// At most; the weights usually settle sooner.
  int rounds = 8;
  /// With fewer, a median cannot tell an outlier.
  std::size_t least_motions = 6;
  /// Rounds in which outliers still inflate the noise.
  int early_rounds = 2;
  /// Sigmas in those rounds.
  double early_width = 5;
  /// Sigmas afterwards, to take good motions back.
  double late_width = 7;
  /// Of a weight. Below this no motion has changed sides.
  double settled_change = 0.3;
  /// m^2. Under 3 mm of travel says nothing about the scale.
  double least_square_travel = 1e-5;
  /// Travel over noise, squared, that the scale needs: five sigmas.
  double scale_signal = 25;
};
inline constexpr RobustStartTuning kRobustStart;

/// The robust fit that takes each motion on its own.
struct PairFitTuning {
  /// Sigmas of a residual's length. Gaussian noise keeps 97 % of its efficiency.
  double cauchy_width = 3.5;
  /// Beyond the reach of ordinary heavy tails.
  double rejection_sigmas = 9;
  /// Sigmas at which a floor reading counts half: it has hit something else.
  double floor_width = 5;
  /// s. Far wider than the clock search's error.
  double offset_prior = 0.5;
  /// Wider than any working odometry's relative error.
  double scale_prior = 0.1;
  /// Fewer cannot show how their errors are correlated.
  double least_stream_motions = 30;
  /// Enough for the window to slide smoothly.
  int bins_per_window = 8;
  /// Motions in a window, at least, since overlapping ones share errors.
  double window_spans = 4;
  /// The same for the longest of several spans, which holds only part of the weight.
  double window_longest_spans = 3;
  /// Keeps the windows of a long recording long enough to hold drift.
  double most_windows = 12;
  /// Fewer give no variance.
  double least_windows = 3;
  /// Degrees of freedom: Bartlett's overlapping windows give 3/2 each.
  double freedom_per_window = 1.5;
  /// Half of a residual's three, since neighbours share a pose.
  double freedom_per_motion = 1.5;
  /// On the covariance: the Cauchy loss curves less than its weights say.
  double curvature_loss = 1.35;
};
inline constexpr PairFitTuning kPairFit;

/// Finding the noise of poses at rest.
struct ChainFitTuning {
  /// So that the search costs no more in a long list.
  std::size_t motions_for_noise = 150;
  /// Rescalings of the sigmas, which start close.
  int rounds = 2;
  /// Degrees of freedom, so that three poses still give a sigma.
  double least_freedom = 0.5;
  /// On the position's sigma in one round, lest the rotation's error absorb it.
  double least_shrink = 0.1;
  /// Fewer cannot choose between noise models.
  std::size_t least_motions = 8;
  /// Drop in deviance that chance gives a few times in a hundred.
  double clearly_better = 5;
  /// Of the position's sigma. A smaller swing about the head would not show.
  double least_swing = 0.3;
  /// The values of ChainNoise::walk that are tried: from mostly jitter...
  double slight_walk = 0.3;
  /// ...through equal parts...
  double even_walk = 1;
  /// ...to mostly drift.
  double strong_walk = 4;
  /// The ChainNoise::walk_balance that is tried, with its inverse: about half of a step between those.
  double uneven_walk = 1.8;
  /// Degrees of freedom for each row: a median uses about half of them.
  double floor_freedom = 0.5;
};
inline constexpr ChainFitTuning kChainFit;

/// The rounds of the method `best`.
struct BestFitTuning {
  /// How far from 1 an arm's scale must be to be estimated.
  double scale_sigmas = 2.5;
  /// Added, over the number of motions, since few give a poor sigma.
  double scale_sigmas_few = 10.0;
  /// Enough from a robust start.
  int reweightings = 2;
  /// Bounds the cost; more are too correlated to help.
  std::size_t most_matches = 8000;
  /// At most, while the clock offset moves.
  int matchings = 8;
  /// s. The velocities carry a smaller shift without a new matching.
  double settled_shift = 1e-3;
  /// s in one round. The velocities hold no further.
  double longest_shift = 0.3;
};
inline constexpr BestFitTuning kBestFit;

/// Sorting free motion into the pure turns and drives that the papers assume.
struct PaperFitTuning {
  /// Picks a large motion that is no outlier.
  double large_quantile = 0.95;
  /// Of a large turn. Less has a noisy axis...
  double turn_share = 0.2;
  /// rad. ...unless it is at least this.
  double clear_turn = 0.1;
  /// rad that a straight drive may veer.
  double drive_turn = 0.02;
  /// Of a large drive. Less has a noisy direction.
  double drive_share = 0.3;
  /// rad. Beyond this, noise can reverse an axis.
  double half_turn = 3.1;
  /// Such an axis counts only where there is no other.
  double half_turn_weight = 1e-6;
  /// m. A shorter vector has no direction.
  double least_length = 1e-6;
};
inline constexpr PaperFitTuning kPaperFit;

/// Levenberg-Marquardt.
struct MountMinimizerTuning {
  /// Nearly Gauss-Newton, since every start is close.
  double trust_radius = 1e7;
  /// Of one row's cost. A smaller change is far below the noise.
  double row_share = 0.01;
  /// Rounding error, for exact data.
  double least_cost = 1e-28;
  /// Likewise.
  double least_gradient = 1e-15;
};
inline constexpr MountMinimizerTuning kMountMinimizer;

}  // namespace plumbline
