# Written by `plumbline fit`. Edit it as you would any scenario.
#
# Assumed:
# - Two recordings show only how they disagree, not which is wrong. The noise and the jitter of both are put
#   down to the device.
# - Errors are taken as normal and equal on all axes, and are measured while the robot moves. Wild poses are
#   left out.
# - A level that the recordings do not need is 0. It may be present, but hidden by the others.
# - The calibrated mount is taken as the true one.
# - Every source of noise that was not fitted is silent.
#
# Not determined by the recordings:
# - noise.device_wander_position
# - noise.device_wander_orientation
# - noise.device_wander_time
# - noise.device_position_drift
# - noise.device_orientation_drift
# - noise.device_jitter
# - noise.device_dropout_duration
# - noise.device_jump_position
# - noise.device_jump_orientation
# - noise.device_scale_error

format: 1
experiment: replay
description: "A recorded motion, with the mount and the noise fitted to its rig."

method: best                        # [paper | best] The papers' method, or robust maximum likelihood.
clock_offset: 0.237                 # [s] The robot's clock minus the device's. The estimator is not told.
use_floor: false                    # [false | true] Whether the estimator gets a floor reading with each pose of the device.
physics: kinematic                  # [bullet | kinematic] Rigid bodies, or ideal motors for large sweeps.
rate: 100                           # [Hz] Ticks each second.
robot: ""                           # Empty for a body that follows the poses; or pepper, rover or a URDF file.
head_link: ""                       # The link that carries the device; empty to find it.
foot_link: ""                       # The link on the floor that the odometry follows; empty to find it.
hold: ""                            # Joints that stay at given positions, as in arm_1=0.2,arm_2=-1.3.
head_height: 0                      # [m] Height of the head joint; 0 keeps the URDF's (pepper 1.1, rover 0.5).
motor_strength: 1                   # Multiplies every joint's limit of effort in the URDF.

motion:
  file: "motion.tum"                # The head's recorded poses: a file or BAG:/topic. They are smoothed.
  kind: free                        # [free | wheels] Follow the poses exactly, or drive them on a floor through the odometry.
  joints: ""                        # A joint log for the robot to follow; empty for none.
  start: 0                          # [s] Where to begin, after the recording's first stamp.
  duration: 0                       # [s] How long to play; 0 is to the end. Past the end it goes back and forth.

device:
  translation: [0.120039, 0.119952, 0.120155] # [m] True position of the device in the head frame.
  rotation: [0.001021, 0.002171, 0.001745] # [rad] True rotation of the device, as axis times angle.
  translation_spread: 0             # [m] Sigma per axis of a shift of the mount, drawn anew for each trial.
  rotation_spread: 0                # [rad] Sigma per axis of a turn of the mount, drawn likewise.
  rate: 10                          # [Hz] Poses reported each second, at most one a tick.
  mass: 0.579                       # [kg] Added to the head. HoloLens 1 weighs 0.579.
  map_translation: [1.5, -0.7, 0]   # [m] The world's origin in the device's map.
  map_rotation: [0, 0, 0.6]         # [rad] The world's rotation in that map, as axis times angle.
  floor_refit_period: 1             # [s] Time between fits of the floor plane.

noise:
  joint_angle: 0                    # [rad] Sigma of each encoder reading.
  joint_lag: 0                      # [s] Encoders report the angle of this long ago.
  joint_jitter: 0                   # [s] Sigma of that delay, drawn anew each tick.
  joint_filter: 0                   # [s] Time constant of a first-order filter on the encoders.
  joint_rate: 10                    # [Hz] Encoder readings each second; 0 is one on every tick.
  joint_stall_rate: 0               # [1/s] How often the encoders repeat an old reading under new stamps.
  joint_stall_duration: 0           # [s] Mean length of such a stall.
  joint_backlash: 0                 # [rad] Whole play between each motor, which has the encoder, and its link.
  device_position: 0.00198          # [m] Sigma of the device's position, per axis.
  device_orientation: 0.00426       # [rad] Sigma of its orientation, per axis.
  device_correlation_time: 0        # [s] How long those two errors persist; 0 is white noise.
  device_wander_position: 0         # [m] Sigma of a correlated error on top of those, per axis.
  device_wander_orientation: 0      # [rad] The same for its orientation.
  device_wander_time: 1             # [s] How long that error persists.
  device_position_drift: 0          # [m/sqrt(s)] Random walk of its map's position.
  device_orientation_drift: 0       # [rad/sqrt(s)] Random walk of its map's orientation.
  device_scale_error: 0             # [m/m] Error in the distance travelled; each trial draws the sign.
  device_heading_drift: 0           # [rad/m] Turn of its map with distance; each trial draws the sign.
  device_latency: 0                 # [s] The device reports its pose of this long ago.
  device_jitter: 0                  # [s] Sigma of the time between a pose and its stamp.
  device_stall_rate: 0              # [1/s] How often it repeats an old pose under new stamps.
  device_stall_duration: 0          # [s] Mean length of such a stall.
  clock_drift: 0                    # [s/s] What its clock loses on the robot's, so that the joints' lag seems to grow.
  device_dropout_rate: 0            # [1/s] How often it falls silent.
  device_dropout_duration: 0        # [s] How long each silence lasts.
  device_jump_rate: 0               # [1/s] How often it relocalises and its map jumps.
  device_jump_position: 0           # [m] Sigma of a jump, per axis.
  device_jump_orientation: 0        # [rad] Sigma of a jump's turn about the vertical.
  floor_point: 0                    # [m] Sigma of a floor reading, per axis.
  floor_plane: 0                    # [rad] Sigma of the fitted floor plane's tilt.
  odometry_gamma1: 0                # Eq. 18 gamma 1: velocity noise as a share of the velocity.
  odometry_gamma2: 0                # Eq. 18 gamma 2: a second, independent draw.
  odometry_bias: 1                  # Eq. 18 a: true motion over reported motion.
  odometry_spread: 0                # Eq. 18 b: sigma of that ratio on each tick.
  only: all                         # [all | joint_angle | joint_timing | device_position | device_orientation | device_drift | device_faults | floor | odometry] Silences the other sources, for an error budget.

base:
  kind: auto                        # [auto | fixed | differential | skid | holonomic] How it drives; auto tells by the wheels.
  speed: 0.35                       # [m/s] Top speed. Pepper's is 0.35 by default and 0.55 at most.
  acceleration: 0.3                 # [m/s^2] Commands are ramped at this rate before Eq. 18.
  turn_rate: 1                      # [rad/s] Top rate of turn.
  turn_acceleration: 2              # [rad/s^2] The ramp for turning.

bullet:
  solver_iterations: 50             # More of them leave less creep.
  wheel_friction: 1                 # Coefficient of friction between wheel and floor.
