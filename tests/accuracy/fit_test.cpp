#include <fmt/format.h>

#include <cmath>

#include "experiments/fitting/prediction.hpp"
#include "geometry/conventions.hpp"
#include "geometry/pose_track.hpp"
#include "geometry/statistics.hpp"
#include "plumbline/files.hpp"
#include "support/matchers.hpp"

// A twin fitted on the first half of a public recording predicts the errors on the second half.
// docs/fitting.md has the table that this prints.

namespace plumbline {
namespace {

constexpr double kLength = 12;  ///< s of each calibration.
constexpr int kStretches = 12;
constexpr int kDraws = 3;  ///< Of the twin's noise, on each stretch.

struct Rig {
  std::string name;
  std::string robot;
  std::string device;
  bool unity = false;

  [[nodiscard]] CalibrationData read() const {
    CalibrationData data{read_poses(dataset("poses/" + name + "/" + robot)).poses,
                         read_poses(dataset("poses/" + name + "/" + device)).poses};
    for (auto& [time, pose] : data.map_from_device) {
      if (unity) pose = {from_unity(pose.rotation), from_unity(pose.translation)};
    }
    return data;
  }
};

/// Median position errors, in m.
struct Errors {
  double real = 0;
  double fitted = 0;
  double table_one = 0;
};

Twin with_table_one(Twin twin) {
  std::erase_if(twin.keys, [](const TwinKey& key) { return key.key.starts_with("noise.device_"); });
  twin.set("noise.device_position", 0.002);
  twin.set("noise.device_orientation", 0.004);
  return twin;
}

Errors errors_of(const Rig& rig) {
  const CalibrationData data = rig.read();
  const Calibration whole = calibrate(data).calibration.value();
  const auto between = [&](double first, double last) {
    return CalibrationData{
        poses_between(data.world_from_head, first, last),
        poses_between(data.map_from_device, first - whole.time_offset, last - whole.time_offset)};
  };
  const PoseTrack heads(data.world_from_head);
  const PoseTrack devices(data.map_from_device);
  const double first =
      std::max(heads.start() + first_move_of(heads.poses()), devices.start() + whole.time_offset);
  const double last =
      std::min(heads.start() + last_move_of(heads.poses()), devices.end() + whole.time_offset);
  const double middle = (first + last) / 2;

  const CalibrationData half = between(first, middle);
  const Calibration calibration = calibrate(half).calibration.value();
  const RigNoise noise = fit_rig_noise(half, calibration).noise.value();
  Twin twin = twin_of(half, calibration, noise);
  // Of the second half, the twin gets the robot's poses alone.
  twin.motion = poses_between(heads.poses(), middle, last);

  std::vector<double> real;
  std::vector<double> starts;
  for (const double start : spread_starts(0, last - middle, kLength, kStretches)) {
    starts.insert(starts.end(), kDraws, start);
    const auto found = calibrate(between(middle + start, middle + start + kLength)).calibration;
    if (found && found->unobservable.empty())
      real.push_back((found->head_from_device.translation - whole.head_from_device.translation).norm());
  }
  const ErrorAtDuration fitted = predict_stretches(twin, kLength, starts);
  const ErrorAtDuration table_one = predict_stretches(with_table_one(twin), kLength, starts);
  fmt::print("| {} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {} of {}, {} and {} of {} |\n", rig.name,
             1000 * median(real), 1000 * fitted.position, fitted.position / median(real),
             1000 * table_one.position, table_one.position / median(real), kStretches - std::ssize(real),
             kStretches, fitted.failed, table_one.failed, fitted.trials);
  if (noise.scale_error.value != 0) {
    // It shifts the whole recording's mount too, so the real error cannot show it.
    twin.set("noise.device_scale_error", 0.0);
    fmt::print("  {} without its scale error: {:.2f} mm\n", rig.name,
               1000 * predict_stretches(twin, kLength, starts).position);
  }
  return {median(real), fitted.position, table_one.position};
}

TEST(Fit, PredictsTheSecondHalfOfRealRecordings) {
  REQUIRE_DATASETS();
  fmt::print("| recording | real, mm | fitted, mm | over real | Table I, mm | over real | failed |\n");
  std::vector<double> fitted;
  std::vector<double> table_one;
  for (const Rig& rig :
       {Rig{"arm-headset", "calib_tool.csv", "calib_unity.csv", true},
        Rig{"head-motion", "robot.tum", "device.tum"}, Rig{"vicon-camera", "vicon.csv", "camera.csv"},
        Rig{"three-tangos", "caligula.csv", "mars.csv"}}) {
    const Errors errors = errors_of(rig);
    fitted.push_back(std::abs(std::log(errors.fitted / errors.real)));
    table_one.push_back(std::abs(std::log(errors.table_one / errors.real)));
    // The aim is 2.5. arm-headset misses it, for the reasons in the docs, and must get no worse.
    EXPECT_LT(std::exp(fitted.back()), rig.name == "arm-headset" ? 3.0 : 2.5) << rig.name;
  }
  fmt::print("Geometric mean of the factors: fitted {:.2f}, Table I {:.2f}\n", std::exp(mean(fitted)),
             std::exp(mean(table_one)));
  EXPECT_LT(std::exp(mean(fitted)), 1.6);
  EXPECT_LT(mean(fitted), mean(table_one));
}

}  // namespace
}  // namespace plumbline
