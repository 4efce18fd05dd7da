format: 1
experiment: two_way
description: "Café €"
noise: &levels
  joint_angle: 0.002
motion:
  yaw: [0, 0.3, 0.6]
