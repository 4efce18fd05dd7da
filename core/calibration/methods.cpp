#include "methods.hpp"

namespace plumbline {
namespace {

class OwnCalibrator : public Calibrator {
 public:
  explicit OwnCalibrator(CalibrationMethod method) : method_(method) {}

  [[nodiscard]] CalibrationSummary solve(const CalibrationData& data,
                                         CalibrationOptions options) const override {
    options.method = method_;
    return calibrate(data, options);
  }

 private:
  CalibrationMethod method_;
};

}  // namespace

Registry<CalibrationMethodEntry>& calibration_methods() {
  static Registry<CalibrationMethodEntry> methods(
      "calibration method", {{"paper", std::make_shared<OwnCalibrator>(CalibrationMethod::kPaper)},
                             {"best", std::make_shared<OwnCalibrator>(CalibrationMethod::kBest), 2}});
  return methods;
}

}  // namespace plumbline
