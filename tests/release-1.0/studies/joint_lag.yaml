format: 1
description: "Each correction's drift against the joints' lag."
scenario: whole_body
trials: 5
set:
  physics: kinematic
vary:
  noise.joint_lag: lin:0:0.5:11
