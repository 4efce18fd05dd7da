#pragma once

#include <array>

namespace plumbline {

// The correction `best` rests on one model. docs/correction.md explains it; these are its noises and limits.
//
//   device(t) = base(t) * head(t) * slip * mount, in a map that drifts and sometimes jumps
//   joints(t) = head(t - delay), through a first-order filter
//   any error = noise at rest + timing error * the head's speed, with heavy tails
//
// Tilt and height do not depend on the base, so the state is found in three steps:
//
//   LagSearch    delay and filter                     least squares at every delay of a grid
//   MountFilter  slip, its pivot, the floor's error   a Kalman filter
//   BaseFilter   x, y, heading and their rates        a mixture of Kalman filters
//
// The levels of noise are learned. The values here are first guesses, memories and gates.

struct LagModel {
  double step = 0.02;           ///< s between delays. The filter term interpolates between them.
  double longest_lead = 0.5;    ///< s by which the joints may come before the device.
  double margin = 0.12;         ///< s searched beyond either end, so that a minimum there has two sides.
  double longest_filter = 0.4;  ///< s. Undoing a slower filter would drown the joints in their noise.
  double span = 0.24;         ///< s over which changes are taken: well under half a period of a 1.5 Hz shake.
  double smoothing = 0.06;    ///< s of low-pass on both streams alike, against white noise and jitter.
  double slope_reach = 0.06;  ///< s to either side for a derivative, which is then 1 % low at 0.7 Hz.
  double noise_removed = 0.9;   ///< The share of that derivative's noise that is allowed for: never too much.
  double memory = 15;           ///< s of motion. A head at rest neither teaches nor forgets.
  double least_turn = 0.01;     ///< rad in a span, below which the head is at rest: some ten encoder sigmas.
  double least_shift = 0.004;   ///< m in a span, likewise.
  double least_evidence = 0.3;  ///< s of motion before a delay is judged at all.
  double independent_every = 0.2;  ///< s. The residuals of overlapping spans count once.
  double unexplained = 0.12;       ///< The most that the best-fitting channel may leave of its mean square.
  double dissent = 0.04;  ///< The share of its mean square that no channel may gain at another delay.
  double rival_distance =
      0.15;                     ///< s from the best lag, beyond which another is a rival and not a neighbour.
  double decisive = 8;          ///< Log-likelihood by which a lag must beat its rivals: 3000 to 1.
  double watched_lead = 2;      ///< s. Out to these two, delays beyond the range are watched: if one
  double watched_lag = 4.4;     ///< of them fits far better, the best within it is an echo of the motion.
  double watch_step = 0.08;     ///< s between those delays.
  double far_better = 3;        ///< In half the channels: no two periods of one motion differ so in misfit.
  double largest_sigma = 0.03;  ///< s. A vaguer lag is unknown.
  double least_sigma = 0.001;   ///< s, for what the model leaves out.
  double wander = 3e-4;         ///< s per root second: clocks 20 ppm apart, over some minutes.
};

struct NoiseModel {
  double memory = 4;        ///< s over which levels are learned.
  double largest_step = 6;  ///< One residual counts as at most this many variances.
  double timing = 0.012;    ///< s, at first: what a headset on an arm shows.
  double position = 0.003;  ///< m, at first.
  double angle = 0.005;     ///< rad, at first.
  double least_position =
      3e-4;                    ///< m. Quieter devices have errors that persist, which residuals do not show.
  double least_angle = 5e-4;   ///< rad, likewise.
  double least_timing = 5e-4;  ///< s
  double calming = 0.15;       ///< s in which a peak of speed or of shaking fades.
  double shake_spread = 2;     ///< How much more than its tilt shows a rattling device may have turned.
  double shake_lever = 0.12;   ///< m: how far a rattling device moves for each radian.
  double speed_span = 0.08;    ///< s over which speeds are taken.
};

struct MountModel {
  double block = 0.1;          ///< s of residuals that are averaged for one update.
  double persistence = 3;      ///< Blocks that count as one, since the errors are correlated.
  double calibration = 0.008;  ///< rad: the sigma of a usual calibration.
  double creep = 0.001;        ///< rad per root second.
  double pivot = 0.5;          ///< From the device (0) to the head's origin (1), at first.
  double pivot_sigma = 0.35;
  double map_tilt = 0.004;      ///< rad by which a map is off level, if no floor is given.
  double floor_tilt = 0.001;    ///< rad by which a given floor is.
  double tilt_memory = 20;      ///< s for which either error persists.
  double floor_wander = 0.003;  ///< m per root second.
  int learning = 8;             ///< Blocks that must have shown the noise before anything is called sudden.
  double sudden = 14;           ///< Variances of a residual, in two blocks running, that mean a slip.
  double drive = 0.3;           ///< m of travel that give one sight of its direction.
  double drive_sigma = 0.008;   ///< rad by which a base that drives forward may crab.
  double steepest_drive = 0.3;  ///< Sideways over forward travel. Beyond this it was pushed or carried.
  double still_turn = 0.03;     ///< rad within which a head counts as still, whatever the lag.
  double still_shift = 0.015;   ///< m, likewise.
  double alarm_sigmas = 3;      ///< By which a slip must clear `recalibrate_above`,
  double alarm_after = 1;       ///< for this many seconds.
};

/// How the base may move beyond what the odometry says, if there is any. Heading takes radians for metres.
struct BaseMode {
  int order;         ///< 0 has no velocity, 1 has a velocity, and 2 an acceleration too.
  double strength;   ///< Of the random walk of that derivative, per root second.
  double onset = 0;  ///< m/s^2: the sigma of the acceleration with which the mode begins.
};

struct BaseModel {
  /// At rest; in a drifting map; cruising; curving gently; changing pace.
  std::array<BaseMode, 6> modes{{{0, 0.0004}, {0, 0.006}, {1, 0.006}, {2, 0.05}, {2, 0.3, 0.25}, {1, 0.12}}};
  double wander = 0.0004;  ///< m per root second, of the map, in every mode.
  double speeding = 0.5;   ///< s for which an acceleration is expected to last.
  double patience =
      0.25;  ///< s for which aligned sights beyond the gate are outliers, before they are a step.
  double heading_agility = 2;   ///< rad for each metre of those.
  double switch_rate = 1.2;     ///< Changes of mode each second.
  double first_speed = 0.3;     ///< m/s, the sigma at the start.
  double gate = 16;             ///< Variances beyond which a miss is an outlier or a step.
  double disagreement = 4;      ///< Variances by which the aligned and the immediate estimate may differ.
  double coasting = 2;          ///< s for which a velocity is trusted without news.
  double coasting_trial = 0.5;  ///< s over which forecasts of travel are tested: a usual dropout.
  double creeping = 0.05;       ///< m/s that a moving head may feign through a wrong mount. A silence is not
                                ///< coasted at such speeds.
  double unseen_acceleration = 0.25;  ///< m/s^2 that may have begun since the last sight, without odometry.
  double odometry_error = 0.02;       ///< Of the distance or turn that the odometry carries it.
  double unseen_slip = 0.01;          ///< rad by which the mount may have turned since the joints' instant.
  double sway_memory = 60;            ///< s over which the head's range of motion is remembered.
  double first_sway = 0.1;            ///< m of that range, before it has been seen,
  double first_sway_turn = 0.5;       ///< and rad.
  double sway_time = 0.5;             ///< s in which the head may cross that range.
};

struct TrackerModel {
  double least_jump = 0.022;      ///< m. The base filter follows smaller ones.
  double least_jump_turn = 0.05;  ///< rad
  double jump_gate = 28;          ///< Variances. Noise alone passes this once in an hour at 100 Hz.
  double calm = 4;                ///< Variances of recent misses, beyond which that gate widens.
  double acceleration = 1;        ///< m/s^2 of the device between two poses, at first.
  double turn_acceleration = 4;   ///< rad/s^2, likewise.
  double longest_stall = 0.2;    ///< s. A pose that repeats exactly for longer is a noiseless device at rest.
  double stamp_sigma = 0.03;     ///< s by which one stamp may be off, so that a stall is no jump.
  double longest_step = 0.15;    ///< s. After a longer silence, a jump cannot be told from motion.
  double runaway_height = 0.12;  ///< m by which the height may stray, beyond the head's own range.
  double runaway_height_alone = 0.3;  ///< m, without odometry: a false alarm then freezes the pose.
  double mount_error =
      0.3;  ///< m. A calibration this bad makes a nodding head seem to climb, and is no runaway.
  double absurd_height = 1;    ///< m. No drift or wrong mount explains more, so it is never forgiven.
  double fastest_climb = 1;    ///< m/s at which a runaway may begin.
  double runaway_speed = 0.5;  ///< m/s by which the travel may differ from the odometry's, likewise.
  double runaway_window = 1;   ///< s over which travel is compared.
  double height_memory = 5;    ///< s in which a slow drift of the height is forgiven.
};

inline constexpr LagModel kLag;
inline constexpr NoiseModel kNoise;
inline constexpr MountModel kMount;
inline constexpr BaseModel kBase;
inline constexpr TrackerModel kTracker;

}  // namespace plumbline
