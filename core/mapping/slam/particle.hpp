#pragma once

#include "fixed_scanner.hpp"

namespace plumbline {

/// One step of a particle's path. Particles with a common ancestor share the steps before it.
struct PathStep {
  PathStep(const PlanarPose& where, const Matrix3& spread, std::shared_ptr<PathStep> before)
      : pose(where), covariance(spread.cast<float>()), previous(std::move(before)) {}
  PathStep(const PathStep&) = delete;
  ~PathStep() {
    // Step by step, since a long path would overflow the stack if each step freed the one before.
    for (auto step = std::move(previous); step && step.use_count() == 1;) step = std::move(step->previous);
  }

  PlanarPose pose;  ///< The scanner's likeliest pose, without the particle's own noise.
  Eigen::Matrix3f covariance;
  std::shared_ptr<PathStep> previous;
};

struct Particle {
  TiledMap map;
  PlanarPose pose;  ///< Of the robot's scanner.
  std::shared_ptr<PathStep> path;
  std::vector<std::optional<PoseEstimate>> scanners;  ///< Nothing for one that has not been sighted.
  double log_weight = 0;                              ///< Since the last resampling.
  double log_likelihood = 0;                          ///< Of its whole history.
};

/// If the weights have grown uneven, draws the particles anew by them. `draw` is uniform in [0, 1).
void resample_if_needed(std::vector<Particle>& particles, double draw);

}  // namespace plumbline
