format: 1
description: "Our robot's calibration routine must find the mount to 8 mm."
scenario: two_way
trials: 500
set:
  physics: kinematic
  method: best
  noise.device_position: 0.002
expect:
  - mean(position_error_m) <= 0.008
  - p95(x_axis_error_rad) <= 0.03
