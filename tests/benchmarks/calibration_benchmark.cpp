#include "calibration/solving/closed_form.hpp"
#include "io/recordings/recordings.hpp"
#include "measure.hpp"
#include "peers/opencv_hand_eye.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

void compare_with_opencv(benchmark::State& state, int poses,
                         const std::function<void(const CalibrationData&)>& ours) {
  Dice dice(1);
  const CalibrationData data = poses_at_rest(dice, dice.disturbed({}, 0.1, 0.6), poses, 0.002, 0.004);
  const OpenCvHandEye opencv(data);
  std::vector<double> times;
  // Andreff's and Daniilidis's methods are much the slowest, and take minutes at a thousand poses.
  for (int method = 0; method < (poses > 100 ? 3 : OpenCvHandEye::kMethods); ++method) {
    times.push_back(seconds_per_call([&] { benchmark::DoNotOptimize(opencv.solve(method)); }));
  }
  const double our_time = seconds_per_call([&] { ours(data); });
  state.counters["ours_us"] = 1e6 * our_time;
  state.counters["times_faster_than_opencv_default"] = times[0] / our_time;
  state.counters["times_faster_than_opencv_fastest"] = std::ranges::min(times) / our_time;
}

const bool kClosedForm = measure_once("calibration/closed_form_5_poses", [](benchmark::State& state) {
  compare_with_opencv(state, 5, [](const CalibrationData& data) {
    benchmark::DoNotOptimize(closed_form(evidence_at_rest(data).motions, false));
  });
});

const bool kWhole = measure_once("calibration/whole_estimator_1000_poses", [](benchmark::State& state) {
  compare_with_opencv(state, 1000, [](const CalibrationData& data) {
    benchmark::DoNotOptimize(calibrate(data).calibration.value());
  });
});

const bool kHalfHour = measure_once("calibration/half_hour_file_to_report", [](benchmark::State& state) {
  Dice dice(2);
  const CalibrationData data = streams_along(dice, waving_path(dice), dice.pose(0.3),
                                             {.duration = 1800, .device_rate = 100, .time_offset = 1.7e9});
  const Workspace here;
  here.write("robot.tum", format_poses(data.world_from_head));
  here.write("device.tum", format_poses(data.map_from_device));
  const Usage usage = usage_of(here, "plumbline calibrate --robot robot.tum --device device.tum --out mount");
  state.counters["seconds"] = usage.seconds;
  state.counters["megabytes"] = usage.megabytes;
  state.counters["times_awk_summing_the_files"] =
      usage.seconds /
      usage_of(here, "awk '{for (i = 1; i <= NF; i++) s += $i} END {print s}' robot.tum device.tum").seconds;
});

}  // namespace
}  // namespace plumbline
