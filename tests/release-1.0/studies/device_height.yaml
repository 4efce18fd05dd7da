format: 1
description: "The paper's claim that the footprint's error grows with the device's height (V-A)."
scenario: head_shake
trials: 5
set:
  physics: kinematic
vary:
  head_height: lin:0.8:2:7
