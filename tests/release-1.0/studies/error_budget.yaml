format: 1
description: "Each noise source's share of the horizontal calibration's error."
scenario: horizontal
trials: 1000
budget: true
set:
  physics: kinematic
