format: 1
description: "How Eq. 18's bias affects the horizontal calibration."
scenario: horizontal
trials: 400
set:
  physics: kinematic
  floor_readings: 25
vary:
  noise.odometry_bias: lin:0.94:1.06:7
  method: [paper, best]
