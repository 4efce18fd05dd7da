format: 1
description: "A late device is found as well as late joints."
scenario: head_shake
trials: 4
set: {physics: kinematic, noise.joint_lag: 0, noise.device_latency: 0.1}
expect:
  - max(lag_error_s) <= 0.001
