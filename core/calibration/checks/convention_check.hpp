#pragma once

#include "calibration/solving/robust_start.hpp"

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
  /// Tells the user that the recordings were mended.
  [[nodiscard]] std::string warning() const;
};

/// The misreading that the recordings show, if any. Throws Unsolvable if they show one but not which.
std::optional<Misreading> find_misreading(const Evidence& evidence, const Start& start,
                                          const CalibrationOptions& options);

}  // namespace plumbline
