format: 1
description: "How good the tracker must be: both of its noise levels at once."
scenario: two_way
trials: 300
set:
  physics: kinematic
  method: best
vary:
  noise.device_position: log:0.0005:0.008:5
  noise.device_orientation: log:0.001:0.016:5
