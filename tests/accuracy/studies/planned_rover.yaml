format: 1
description: "Planned stops of the rover."
scenario: planned_rover
trials: 12
expect:
  - mean(position_error_m) <= 0.0016
