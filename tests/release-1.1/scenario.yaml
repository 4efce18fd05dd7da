format: 1
experiment: correction
description: "whole_body, with the rates, timing errors and noise of a real headset on a real arm."

duration: 4                         # [s] Length of the run.
count_from: 3                       # [s] Errors before this time do not count, for every correction alike.
calibrate_first: false              # [false | true] Find the mount by the paper's two-way method, instead of being given it.
odometry: true                      # [false | true] Whether the corrections get the odometry.
sensor_wait: 2                      # [s] A calibration's wait for late sensors at each stop; auto takes it from the true delays.
physics: kinematic                  # [bullet | kinematic] Rigid bodies, or ideal motors for large sweeps.
rate: 100                           # [Hz] Ticks each second.
robot: pepper_omni                  # pepper, pepper_omni, rover or a URDF file.
head_link: ""                       # The link that carries the device; empty to find it.
foot_link: ""                       # The link on the floor that the odometry follows; empty to find it.
hold: ""                            # Joints that stay at given positions, as in arm_1=0.2,arm_2=-1.3.
head_height: 0                      # [m] Height of the head joint; 0 keeps the URDF's (pepper 1.1, rover 0.5).
motor_strength: 1                   # Multiplies every joint's limit of effort in the URDF.

head_pitch:
  joint: head_pitch                 # The URDF joint that follows mean + amplitude sin(2 pi frequency t).
  mean: -0.13                       # [rad] Centre of the swing.
  amplitude: 0.55                   # [rad] Half the swing's range.
  frequency: 0.7                    # [Hz] Swings each second.

head_yaw:
  joint: head_yaw                   # The URDF joint that follows mean + amplitude sin(2 pi frequency t).
  mean: 0                           # [rad] Centre of the swing.
  amplitude: 0.8                    # [rad] Half the swing's range.
  frequency: 0.45                   # [Hz] Swings each second.

hip_pitch:
  joint: hip_pitch                  # The URDF joint that follows mean + amplitude sin(2 pi frequency t).
  mean: 0                           # [rad] Centre of the swing.
  amplitude: 0.25                   # [rad] Half the swing's range.
  frequency: 0.3                    # [Hz] Swings each second.

hip_roll:
  joint: hip_roll                   # The URDF joint that follows mean + amplitude sin(2 pi frequency t).
  mean: 0                           # [rad] Centre of the swing.
  amplitude: 0.1                    # [rad] Half the swing's range.
  frequency: 0.2                    # [Hz] Swings each second.

waves:
  joints: ""                        # Any list of URDF joints, which then swing in place of those above.
  mean: []                          # [rad] A centre for each.
  amplitude: []                     # [rad] Half the range for each.
  frequency: []                     # [Hz] A frequency for each.

drive:
  speed: 0.3                        # [m/s] The base's forward speed.
  sideways: 0                       # [m/s] Its speed to the left, if it is holonomic.
  turn_amplitude: 0.4               # [rad/s] Its rate of turn follows a sine of this height.
  turn_frequency: 0.1               # [Hz] That sine's frequency.

motion:
  joints: ""                        # A joint log for the robot to follow; empty for none.
  start: 0                          # [s] Where to begin, after the recording's first stamp.

slip:
  rotation: [0, 0, 0]               # [rad] The device's turn on its mount, as axis times angle in the head frame.
  start: 10                         # [s] When it begins.
  duration: 1                       # [s] How long it takes; 0 is a step.
  pivot: 0                          # 0 turns about the device's origin, 1 about the head joint.

localizer:
  longest_lag: 2                    # [s] The longest lag of the joints that best looks for.
  drives_forward: true              # [false | true] Whether the base moves along its own x axis, which reveals the mount's yaw.
  recalibrate_above: 0.03           # [rad] The slip above which best says that the mount has moved.

device:
  translation: [0.083, 0.031, 0.129] # [m] True position of the device in the head frame.
  rotation: [0, 0, 0]               # [rad] True rotation of the device, as axis times angle.
  translation_spread: 0.01          # [m] Sigma per axis of a shift of the mount, drawn anew for each trial.
  rotation_spread: 0                # [rad] Sigma per axis of a turn of the mount, drawn likewise.
  rate: 72                          # [Hz] Poses reported each second, at most one a tick.
  mass: 0.579                       # [kg] Added to the head. HoloLens 1 weighs 0.579.
  map_translation: [1.5, -0.7, 0]   # [m] The world's origin in the device's map.
  map_rotation: [0, 0, 0.6]         # [rad] The world's rotation in that map, as axis times angle.
  floor_refit_period: 1             # [s] Time between fits of the floor plane.

noise:
  joint_angle: 0.001                # [rad] Sigma of each encoder reading.
  joint_lag: 0.27                   # [s] Encoders report the angle of this long ago.
  joint_jitter: 0.001               # [s] Sigma of that delay, drawn anew each tick.
  joint_filter: 0                   # [s] Time constant of a first-order filter on the encoders.
  joint_rate: 30                    # [Hz] Encoder readings each second; 0 is one on every tick.
  joint_stall_rate: 0.1             # [1/s] How often the encoders repeat an old reading under new stamps.
  joint_stall_duration: 0.05        # [s] Mean length of such a stall.
  joint_backlash: 0.002             # [rad] Whole play between each motor, which has the encoder, and its link.
  device_position: 0.0006           # [m] Sigma of the device's position, per axis.
  device_orientation: 0.0025        # [rad] Sigma of its orientation, per axis.
  device_correlation_time: 0        # [s] How long those two errors persist; 0 is white noise.
  device_wander_position: 0.0006    # [m] Sigma of a correlated error on top of those, per axis.
  device_wander_orientation: 0.0016 # [rad] The same for its orientation.
  device_wander_time: 1             # [s] How long that error persists.
  device_position_drift: 0.0002     # [m/sqrt(s)] Random walk of its map's position.
  device_orientation_drift: 0       # [rad/sqrt(s)] Random walk of its map's orientation.
  device_scale_error: 0             # [m/m] Error in the distance travelled; each trial draws the sign.
  device_heading_drift: 0           # [rad/m] Turn of its map with distance; each trial draws the sign.
  device_latency: 0                 # [s] The device reports its pose of this long ago.
  device_jitter: 0.004              # [s] Sigma of the time between a pose and its stamp.
  device_stall_rate: 0.1            # [1/s] How often it repeats an old pose under new stamps.
  device_stall_duration: 0.05       # [s] Mean length of such a stall.
  clock_drift: 2.0e-05              # [s/s] What its clock loses on the robot's, so that the joints' lag seems to grow.
  device_dropout_rate: 0            # [1/s] How often it falls silent.
  device_dropout_duration: 0.5      # [s] How long each silence lasts.
  device_jump_rate: 0               # [1/s] How often it relocalises and its map jumps.
  device_jump_position: 0.1         # [m] Sigma of a jump, per axis.
  device_jump_orientation: 0.05     # [rad] Sigma of a jump's turn about the vertical.
  floor_point: 0.02                 # [m] Sigma of a floor reading, per axis.
  floor_plane: 0.001                # [rad] Sigma of the fitted floor plane's tilt.
  odometry_gamma1: 0.04             # Eq. 18 gamma 1: velocity noise as a share of the velocity.
  odometry_gamma2: 0.04             # Eq. 18 gamma 2: a second, independent draw.
  odometry_bias: 0.985              # Eq. 18 a: true motion over reported motion.
  odometry_spread: 0.01             # Eq. 18 b: sigma of that ratio on each tick.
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

chosen:                             # A record of this run, not settings.
  head_link: "head"
  foot_link: ""
  base: "holonomic"
  wheels: "back_wheel,front_left_wheel,front_right_wheel"
  joints: "hip_pitch,hip_roll,head_yaw,head_pitch"
  head_yaw: "head_yaw"
  head_pitch: "head_pitch"
  hip_pitch: "hip_pitch"
  hip_roll: "hip_roll"
