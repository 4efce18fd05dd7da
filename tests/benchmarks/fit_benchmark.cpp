#include "calibration/noise/rig_noise.hpp"
#include "measure.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

const bool kHalfHour = measure_once("fit/half_hour_at_100_hz", [](benchmark::State& state) {
  Dice dice(2);
  const CalibrationData data =
      streams_along(dice, waving_path(dice), dice.pose(0.3),
                    {.duration = 1800, .device_rate = 100, .time_offset = 1.7e9, .drift = 0.001});
  Calibration calibration;
  const double calibrating = seconds_per_call([&] { calibration = calibrate(data).calibration.value(); });
  const double fitting =
      seconds_per_call([&] { benchmark::DoNotOptimize(fit_rig_noise(data, calibration).noise.value()); });
  state.counters["seconds"] = calibrating + fitting;
  state.counters["noise_fit_seconds"] = fitting;
  state.counters["noise_fit_times_calibration"] = fitting / calibrating;
});

}  // namespace
}  // namespace plumbline
