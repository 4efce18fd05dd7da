format: 1
description: "Five planned poses of the head."
scenario: planned_head
trials: 60
set: {poses: 5}
expect:
  - mean(position_error_m) <= 0.0022
