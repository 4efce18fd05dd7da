format: 1
description: "Floor readings make up for level motion."
scenario: horizontal
trials: 1000
set: {physics: kinematic, method: best, floor_readings: 25}
expect:
  - mean(position_error_m) <= 0.004
