format: 1
description: "How floor noise limits the horizontal calibration."
scenario: horizontal
trials: 400
set:
  physics: kinematic
vary:
  noise.floor_point: log:0.00125:0.08:7
  method: [paper, best]
