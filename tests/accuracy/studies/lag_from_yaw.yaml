format: 1
description: "The joints' lag is found from yaw alone."
scenario: head_shake
trials: 4
set: {physics: kinematic, head_pitch.amplitude: 0}
expect:
  - max(lag_error_s) <= 0.001
