format: 1
description: "The corrections under each trouble of real hardware, alone and together, in the scenarios with a differential base."
scenario: head_shake
trials: 10
set:
  physics: kinematic
cases:
  trouble:
    - {name: as shipped}
    - {name: lag -0.5 s, noise.joint_lag: 0, noise.device_latency: 0.5}
    - {name: device latency 0.45 s, noise.device_latency: 0.45}
    - {name: no lag, noise.joint_lag: 0}
    - {name: lag 1 s, noise.joint_lag: 1}
    - {name: lag 2 s, noise.joint_lag: 2}
    - {name: filter 0.1 s, noise.joint_filter: 0.1}
    - {name: filter 0.3 s and no delay, noise.joint_filter: 0.3, noise.joint_lag: 0}
    - {name: jitter 20 ms, noise.joint_jitter: 0.02}
    - {name: jitter 50 ms, noise.joint_jitter: 0.05}
    - {name: map drift, noise.device_position_drift: 0.002, noise.device_orientation_drift: 0.002}
    - {name: correlated noise, noise.device_correlation_time: 1}
    - {name: low rates, device.rate: 15, noise.joint_rate: 10}
    - {name: jumps, noise.device_jump_rate: 0.2}
    - {name: dropouts, noise.device_dropout_rate: 0.2}
    - {name: calibrated mount, calibrate_first: true}
    - name: all of timing
      noise: {joint_filter: 0.15, joint_jitter: 0.03, joint_rate: 20, device_latency: 0.1}
      device.rate: 30
    - name: all of tracking
      noise: {device_position_drift: 0.002, device_orientation_drift: 0.002, device_correlation_time: 1,
              device_jump_rate: 0.2, device_dropout_rate: 0.2}
    - name: everything
      calibrate_first: true
      noise: {joint_filter: 0.15, joint_jitter: 0.03, joint_rate: 20, device_latency: 0.1,
              device_position_drift: 0.002, device_orientation_drift: 0.002, device_correlation_time: 1,
              device_jump_rate: 0.2, device_dropout_rate: 0.2}
      device.rate: 30
  scenario:
    - {name: head_shake}
    - {name: loose_mount, scenario: loose_mount}
    - {name: whole_body, scenario: whole_body}
    - {name: whole_body from the first tick, scenario: whole_body, count_from: 0}
    - {name: whole_body without odometry, scenario: whole_body, odometry: false}
    - {name: rough_hardware, scenario: rough_hardware}
