# The limits that 'plumbline navigate' gives the robot in rover.urdf.
format: 1
base:
  speed: 0.5       # [m/s]
  acceleration: 1  # [m/s^2]
