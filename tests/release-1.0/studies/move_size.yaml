format: 1
description: "How the size of the head's moves matters; 1 is the paper's 0.3 rad."
scenario: two_way
trials: 1000
set:
  physics: kinematic
vary:
  motion.scale: [0.25, 0.35, 0.5, 0.7, 1]
  method: [paper, best]
