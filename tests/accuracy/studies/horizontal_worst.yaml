format: 1
description: "Level motion with one floor reading a stop never goes wild."
scenario: horizontal
trials: 2000
set: {physics: kinematic, method: best}
expect:
  - mean(position_error_m) <= 0.009
  - max(position_error_m) <= 0.04
