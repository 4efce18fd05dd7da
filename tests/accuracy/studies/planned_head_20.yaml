format: 1
description: "Twenty planned poses of the head."
scenario: planned_head
trials: 40
set: {poses: 20}
expect:
  - mean(position_error_m) <= 0.0012
