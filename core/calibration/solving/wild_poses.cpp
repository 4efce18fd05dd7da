#include "wild_poses.hpp"

#include <numeric>

#include "closed_form.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// Sums of squares of the closed form's residuals over consecutive poses: translation, then rotation.
Vector2 squared_residuals(std::span<const Match> matches) {
  const std::vector<PairedMove> motions = consecutive_motions(matches);
  const MountEstimate estimate = closed_form(motions, true);
  Vector2 sums(1e-10, 1e-10);
  for (const PairedMove& motion : motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    sums += Vector2(residual.head<3>().squaredNorm(), residual.tail<3>().squaredNorm());
  }
  return sums;
}

}  // namespace

std::vector<int> drop_wild_poses(Evidence& evidence) {
  std::vector<Match>& matches = evidence.matches;
  std::vector<int> rows(matches.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<int> dropped;
  while (matches.size() >= kWildPose.least_poses && matches.size() <= kWildPose.most_poses &&
         kWildPose.kept_per_dropped * dropped.size() < matches.size()) {
    const Vector2 with_all = squared_residuals(matches);
    // Chance alone shrinks a sum of squares by this factor about once in a million times.
    double best_gain =
        std::max(std::pow(kWildPose.odds, 2 / (3.0 * matches.size() - 10)), kWildPose.least_gain);
    std::optional<size_t> wild;
    for (size_t i = 0; i < matches.size(); ++i) {
      std::vector<Match> others = matches;
      others.erase(others.begin() + i);
      if (const double gain = with_all.cwiseQuotient(squared_residuals(others)).maxCoeff();
          gain > best_gain) {
        best_gain = gain;
        wild = i;
      }
    }
    if (!wild) break;
    dropped.push_back(rows[*wild]);
    rows.erase(rows.begin() + *wild);
    matches.erase(matches.begin() + *wild);
    evidence.motions = consecutive_motions(matches);
  }
  return dropped;
}

}  // namespace plumbline
