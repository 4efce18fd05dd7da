format: 1
description: "How the device's position noise limits the two-way calibration."
scenario: two_way
trials: 1000
set:
  physics: kinematic
vary:
  noise.device_position: log:0.00025:0.016:7
  method: [paper, best]
