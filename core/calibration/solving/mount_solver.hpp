#pragma once

#include "calibration/pairing/paired_recordings.hpp"
#include "pair_fit.hpp"
#include "robust_start.hpp"

namespace plumbline {

/// A fit, with what it rests on: a solver may have refined the clock offset and matched the streams anew.
struct MountSolution {
  PairedRecordings paired;
  Observability observability;
  Fit fit;
};

/// Everything in which one CalibrationMethod differs from another.
class MountSolver {
 public:
  virtual ~MountSolver() = default;

  /// Throws InputError for an option that the method cannot honour.
  virtual void check(const CalibrationOptions& /*options*/) const {}
  /// Leaves out, with a warning, the poses that the method does not want even the start to see.
  [[nodiscard]] virtual PairedRecordings screen(PairedRecordings paired) const { return paired; }
  [[nodiscard]] virtual MountSolution solve(PairedRecordings paired, const Start& start,
                                            const Observability& observability,
                                            const CalibrationOptions& options) const = 0;
};

const MountSolver& mount_solver(CalibrationMethod method);

/// Solves, and solves again with a translation hidden if the first fit could only guess at it.
MountSolution fit_mount(const MountSolver& solver, PairedRecordings paired, const Start& start,
                        const Observability& observability, const CalibrationOptions& options);

}  // namespace plumbline
