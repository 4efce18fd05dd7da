format: 1
description: "Three seconds of shaking give the lag."
scenario: head_shake
trials: 10
set: {physics: kinematic, duration: 3}
expect:
  - max(lag_error_s) <= 0.001
