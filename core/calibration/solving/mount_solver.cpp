#include "mount_solver.hpp"

#include <utility>

#include "best_method.hpp"
#include "paper_method.hpp"

namespace plumbline {

const MountSolver& mount_solver(CalibrationMethod method) {
  return method == CalibrationMethod::kPaper ? paper_solver() : best_solver();
}

MountSolution fit_mount(const MountSolver& solver, PairedRecordings paired, const Start& start,
                        const Observability& observability, const CalibrationOptions& options) {
  if (const auto doubt = std::exchange(paired.evidence.doubt, std::nullopt))
    paired.warnings.push_back(*doubt);
  MountSolution solution = solver.solve(std::move(paired), start, observability, options);
  if (solution.paired.evidence.floor.empty()) {
    if (const auto narrower =
            without_vague_translation(observability, solution.fit.covariance.topLeftCorner<3, 3>()))
      solution = solver.solve(std::move(solution.paired), start, *narrower, options);
  }
  Evidence& evidence = solution.paired.evidence;
  if (evidence.doubt) solution.paired.warnings.push_back(*evidence.doubt);
  if (std::exchange(evidence.scrambled, false)) {
    // Residuals are shown in the order of the rows. Such a fit leaves out poses, never motions.
    evidence.motions = consecutive_motions(evidence.matches);
    solution.fit.rejected.assign(evidence.motions.size(), false);
  }
  return solution;
}

}  // namespace plumbline
