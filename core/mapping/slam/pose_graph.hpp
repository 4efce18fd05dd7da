#pragma once

#include "fixed_scanner.hpp"

namespace plumbline {

/// Least squares over planar poses that are tied by relative measurements.
class PoseGraph {
 public:
  /// Node 0 stays where it is put.
  size_t add_node(const PlanarPose& guess) {
    poses_.push_back(guess);
    return poses_.size() - 1;
  }
  /// With `robust`, a measurement that disagrees with the rest loses its say.
  void add_edge(size_t from, size_t to, const PoseEstimate& from_to, bool robust = false) {
    edges_.push_back({from, to, from_to.pose, from_to.covariance.inverse(), robust});
  }

  /// Solves, and gives the covariance of each node from `first_marginal` on.
  std::vector<Matrix3> solve(size_t first_marginal);
  [[nodiscard]] const std::vector<PlanarPose>& poses() const { return poses_; }

 private:
  struct Edge {
    size_t from;
    size_t to;
    PlanarPose measured;
    Matrix3 information;
    bool robust;
  };

  std::vector<PlanarPose> poses_;
  std::vector<Edge> edges_;
};

}  // namespace plumbline
