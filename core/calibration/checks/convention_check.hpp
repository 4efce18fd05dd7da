#pragma once

#include "calibration/solving/robust_start.hpp"
#include "observability.hpp"

// The mistakes that make hand-eye tools confidently wrong. Each is found by trying it and comparing
// residuals.

namespace plumbline {

/// A way in which the recordings were misread, and how to undo it.
struct Misreading {
  const char* finding;  ///< With the word that users search for, and the option that settles it.
  Pose (*mend_robot)(const Pose&);
  Pose (*mend_device)(const Pose&);
  bool certain;  ///< Whether the data can tell which file is at fault.

  [[nodiscard]] CalibrationData mended(CalibrationData data) const;
};

/// The misreading that the recordings show, if any. Throws Unsolvable if they show one but not which.
std::optional<Misreading> find_misreading(const Evidence& evidence, const Start& start,
                                          const CalibrationOptions& options);

/// Throws Unsolvable if the recordings are not of one rigid body, or if their units cannot be right.
void check_agreement(const Evidence& evidence, const Start& start, const Observability& observability,
                     const CalibrationOptions& options);

/// Warnings about what a finished fit shows, or could not rule out.
std::vector<std::string> convention_warnings(const MountEstimate& estimate, double scale_sigma,
                                             const Evidence& evidence, const Observability& observability);

}  // namespace plumbline
