#pragma once

#include <memory>

#include "geometry/registry.hpp"
#include "plumbline/calibration.hpp"

namespace plumbline {

/// A way to find the mount. Many threads may call one at once.
class Calibrator {
 public:
  virtual ~Calibrator() = default;
  /// As calibrate(), except that `options.method` is passed over.
  [[nodiscard]] virtual CalibrationSummary solve(const CalibrationData& data,
                                                 CalibrationOptions options) const = 0;
};

struct CalibrationMethodEntry {
  std::string name;
  std::shared_ptr<const Calibrator> calibrator;
  int revision = 1;  ///< Raise it whenever its results change, so that stored sweeps run their rows again.
};

/// It starts with `paper` and `best`, the values of CalibrationMethod.
Registry<CalibrationMethodEntry>& calibration_methods();

}  // namespace plumbline
