format: 1
description: "How the error falls with the number of planned poses."
scenario: planned_head
trials: 300
set:
  physics: kinematic
vary:
  poses: [3, 5, 10, 20, 40]
  method: [paper, best]
