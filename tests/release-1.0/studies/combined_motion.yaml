format: 1
description: "The paper's claim that separate turns and drives beat combined ones (IV-C)."
scenario: horizontal
trials: 1000
set:
  physics: kinematic
  floor_readings: 25
vary:
  motion.combined: [false, true]
  method: [paper, best]
