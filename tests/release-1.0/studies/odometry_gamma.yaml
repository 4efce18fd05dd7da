format: 1
description: "How Eq. 18's velocity noise affects the horizontal calibration."
scenario: horizontal
trials: 400
set:
  physics: kinematic
vary:
  noise.odometry_gamma1: lin:0:0.32:5
  method: [paper, best]
