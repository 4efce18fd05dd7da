#include "input_check.hpp"

#include <fmt/format.h>

#include "plumbline/error.hpp"
#include "tuning.hpp"

namespace plumbline {

void validate_input(const CalibrationData& data, const CalibrationOptions& options,
                    const MountSolver& solver) {
  const auto require = [](bool holds, std::string_view field, double value, std::string_view rule) {
    if (!holds)
      throw InputError(fmt::format("The calibration's {} is {}, but must be {}.", field, value, rule));
  };
  require(std::isfinite(options.time_offset.value_or(0)), "time_offset", options.time_offset.value_or(0),
          "finite");
  require(options.measured_sigma >= 0, "measured_sigma", options.measured_sigma, "0 or more");
  const double measured =
      options.measured_height.value_or(0) + options.measured_translation.value_or(Vector3::Zero()).sum();
  require(std::isfinite(measured), "measured value", measured, "finite");
  const DeviceNoise noise = options.noise.value_or(DeviceNoise{});
  for (const double sigma : {noise.position, noise.orientation, noise.floor_point})
    require(sigma >= 0, "noise", sigma, "0 or more");
  solver.check(options);
  for (const Trajectory* poses : {&data.world_from_head, &data.map_from_device}) {
    for (const auto& [time, pose] : *poses) {
      require(std::isfinite(time + pose.translation.sum()), "time or position", time + pose.translation.sum(),
              "finite");
      require(std::abs(pose.rotation.squaredNorm() - 1) < kInputCheck.quaternion_tolerance,
              "quaternion length", pose.rotation.norm(), "1");
    }
  }
  for (const auto& [time, point] : data.floor)
    require(std::isfinite(time + point.sum()), "floor reading", time + point.sum(), "finite");
}

}  // namespace plumbline
