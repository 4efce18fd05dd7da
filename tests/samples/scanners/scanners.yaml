format: 1
scanners:
  - log: first.clf
    pose: [1.5, -0.5, 0.25]
    sighted_at: 2.5
  - {log: second.clf, pose: [4, 4, 3], position_sigma: 0.1}
