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
  MountSolution first = solver.solve(std::move(paired), start, observability, options);
  if (!first.paired.evidence.floor.empty()) return first;
  const auto narrower = without_vague_translation(observability, first.fit.covariance.topLeftCorner<3, 3>());
  if (!narrower) return first;
  return solver.solve(std::move(first.paired), start, *narrower, options);
}

}  // namespace plumbline
