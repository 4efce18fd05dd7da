#include "path_smoother.hpp"

#include "geometry/rotation.hpp"
#include "pose_graph.hpp"

namespace plumbline {
namespace {

/// How far the graph trusts the filter's steps and a survey.
struct SmoothingTuning {
  /// The proposal's covariance is wide, since it must also cover the map's errors; this share of it is new at
  /// each step.
  double step_share = 0.05;
  /// m^2 and rad^2. It keeps an exact survey's covariance invertible.
  double least_survey_variance = 1e-10;
};
constexpr SmoothingTuning kSmoothingTuning;

/// Has a node for each update.
PoseGraph graph_of_path(const Particle& particle, const LoopCloser& loop_closer) {
  std::vector<const PathStep*> steps;
  for (const PathStep* step = particle.path.get(); step != nullptr; step = step->previous.get())
    steps.push_back(step);
  std::ranges::reverse(steps);
  PoseGraph graph;
  for (size_t i = 0; i < steps.size(); ++i) {
    graph.add_node(steps[i]->pose);
    if (i == 0) continue;
    const PlanarPose& before = steps[i - 1]->pose;
    const Matrix3 turn = rotation_exp({0, 0, -before.yaw}).toRotationMatrix();
    // Robust, since the filter jumps where it first finds its old map again.
    graph.add_edge(
        i - 1, i,
        {before.inverse() * steps[i]->pose,
         kSmoothingTuning.step_share * turn * steps[i]->covariance.cast<double>() * turn.transpose()},
        true);
  }
  for (const auto& [earlier, later, measured] : loop_closer.loops())
    graph.add_edge(earlier, later, measured, true);
  return graph;
}

void add_scanner(const PlanarPose& guess, const ScannerTies& ties, PoseGraph& graph) {
  const size_t node = graph.add_node(guess);
  if (ties.surveyed)
    graph.add_edge(
        0, node,
        {graph.poses()[0].inverse() * ties.surveyed->pose,
         ties.surveyed->covariance + kSmoothingTuning.least_survey_variance * Matrix3::Identity()});
  for (const auto& [update, scanner_from_robot] : ties.sightings)
    graph.add_edge(node, update, scanner_from_robot, true);
}

/// Needs a solved graph, since a distant scan can be matched only from a close guess.
void add_views(size_t node, const Background& background, const LoopCloser& loop_closer, PoseGraph& graph) {
  const PlanarPose scanner_from_map = graph.poses()[node].inverse();
  for (const LoopCloser::Place& place : loop_closer.places()) {
    if (const auto view = background.locate(place.returns, scanner_from_map * graph.poses()[place.update]))
      graph.add_edge(node, place.update, *view, true);
  }
}

}  // namespace

SmoothedPath smooth_path(const Particle& particle, const LoopCloser& loop_closer,
                         std::span<const ScannerTies> ties, std::span<const FixedScanner> scanners) {
  PoseGraph graph = graph_of_path(particle, loop_closer);
  const size_t updates = graph.poses().size();
  for (size_t i = 0; i < ties.size(); ++i)
    add_scanner(particle.scanners[i].value_or(PoseEstimate{}).pose, ties[i], graph);
  std::vector<Matrix3> covariances = graph.solve(updates);
  if (!scanners.empty()) {
    for (size_t i = 0; i < scanners.size(); ++i) {
      if (!ties[i].sightings.empty()) add_views(updates + i, scanners[i].background(), loop_closer, graph);
    }
    covariances = graph.solve(updates);
  }
  SmoothedPath smoothed{graph.poses(), particle.scanners};
  smoothed.map_from_robot.resize(updates);
  for (size_t i = 0; i < ties.size(); ++i) {
    if (!ties[i].sightings.empty()) smoothed.scanners[i] = {graph.poses()[updates + i], covariances[i]};
  }
  return smoothed;
}

}  // namespace plumbline
