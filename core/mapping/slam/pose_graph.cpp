#include "pose_graph.hpp"

#include <Eigen/SparseCholesky>

namespace plumbline {
namespace {

/// Gauss-Newton with a loss that narrows step by step.
struct PoseGraphTuning {
  /// It bounds the time of a graph that does not settle.
  int most_iterations = 25;
  /// Holds the first node still.
  double origin_information = 1e12;
  /// Keeps a node with no edge from making the system singular.
  double damping = 1e-9;
  /// Squared sigmas at which a robust edge's weight halves in the end: three sigmas.
  double final_width = 9;
  /// Added to that at first, so that no edge is doubted yet,
  double extra_width = 1e4;
  /// and multiplied by this in each iteration.
  double narrowing = 0.3;
  /// The iteration by which the extra width is below one, so that stopping is safe.
  int narrowed_after = 8;
  /// m and rad. Far below what a scan can measure.
  double settled_step = 1e-4;
};
constexpr PoseGraphTuning kPoseGraph;

}  // namespace

std::vector<Matrix3> PoseGraph::solve(size_t first_marginal) {
  const auto size = static_cast<Eigen::Index>(3 * poses_.size());
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> solver;
  for (int iteration = 0; iteration < kPoseGraph.most_iterations; ++iteration) {
    std::vector<Eigen::Triplet<double>> entries(size);
    for (int i = 0; i < size; ++i)
      entries[i] = {i, i, i < 3 ? kPoseGraph.origin_information : kPoseGraph.damping};
    Eigen::VectorXd pull = Eigen::VectorXd::Zero(size);
    for (const Edge& edge : edges_) {
      const PlanarPose expected = poses_[edge.from].inverse() * poses_[edge.to];
      const Vector3 error = difference(edge.measured, expected);
      const std::array nodes{edge.from, edge.to};
      const std::array<Matrix3, 2> slopes{slope_with_scanner(poses_[edge.from], expected),
                                          -slope_with_scanner(poses_[edge.from], {})};
      // The loss narrows step by step, so that a drifted path can reach the measurements before any is
      // doubted.
      const double weight =
          edge.robust ? 1 / (1 + error.dot(edge.information * error) /
                                     (kPoseGraph.final_width +
                                      kPoseGraph.extra_width * std::pow(kPoseGraph.narrowing, iteration)))
                      : 1;
      for (size_t a = 0; a < 2; ++a) {
        pull.segment<3>(3 * nodes[a]) += weight * slopes[a].transpose() * edge.information * error;
        for (size_t b = 0; b < 2; ++b) {
          const Matrix3 block = weight * slopes[a].transpose() * edge.information * slopes[b];
          for (int i = 0; i < 9; ++i)
            entries.emplace_back(3 * nodes[a] + i % 3, 3 * nodes[b] + i / 3, block(i % 3, i / 3));
        }
      }
    }
    Eigen::SparseMatrix<double> normal(size, size);
    normal.setFromTriplets(entries.begin(), entries.end());
    const Eigen::VectorXd step = solver.compute(normal).solve(pull);
    for (size_t node = 1; node < poses_.size(); ++node)
      poses_[node] = shifted(poses_[node], step.segment<3>(3 * node));
    if (iteration > kPoseGraph.narrowed_after && step.cwiseAbs().maxCoeff() < kPoseGraph.settled_step) break;
  }
  std::vector<Matrix3> covariances(poses_.size() - first_marginal);
  for (size_t i = 0; i < 3 * covariances.size(); ++i) {
    const Eigen::VectorXd column = solver.solve(Eigen::VectorXd::Unit(size, 3 * first_marginal + i).eval());
    covariances[i / 3].col(i % 3) = column.segment<3>(3 * (first_marginal + i / 3));
  }
  return covariances;
}

}  // namespace plumbline
