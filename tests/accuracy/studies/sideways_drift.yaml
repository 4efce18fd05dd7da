format: 1
description: "Moving sideways, best holds the footprint and raises no alarm, with and without odometry."
scenario: sideways
trials: 4
set: {physics: kinematic}
vary:
  odometry: [false, true]
expect:
  - failed <= 0
  - max(rms_drift_best_m) <= 0.01
  - max(recalibrate) <= 0
  - max(runaway) <= 0
