format: 1
description: "Two trackers, with a limit."
scenario: two_way
trials: 4
seed: 3
set: {physics: kinematic}
vary: {method: [paper, best]}
cases:
  tracker:
    - {name: good, noise.device_position: 0.001}
    - {name: cheap, noise.device_position: 0.008}
expect:
  - mean(position_error_m) <= 0.1
