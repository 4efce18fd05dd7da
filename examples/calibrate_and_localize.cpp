// Finds the device's mount from two recordings, then follows the robot's footprint as a robot program would.
// Try it on assets/samples: calibrate_and_localize robot.tum head.tum device.tum

#include <iostream>
#include <plumbline/calibration.hpp>
#include <plumbline/files.hpp>
#include <plumbline/localizer.hpp>

int main(int argc, char** argv) try {
  if (argc != 4) throw plumbline::InputError("usage: calibrate_and_localize ROBOT HEAD DEVICE");
  const plumbline::Trajectory world_from_head = plumbline::read_poses(argv[1]).poses;
  const plumbline::Trajectory foot_from_head = plumbline::read_poses(argv[2]).poses;
  const plumbline::Trajectory map_from_device = plumbline::read_poses(argv[3]).poses;

  const plumbline::CalibrationSummary summary = plumbline::calibrate({world_from_head, map_from_device, {}});
  if (!summary.calibration) {
    std::cerr << summary.failure << '\n';
    return 3;
  }
  std::cout << "mount [m]: " << summary.calibration->head_from_device.translation.transpose() << '\n';

  // These recordings share a clock, so their offset is the joints' lag, which the localizer finds for itself.
  plumbline::Localizer localizer(summary.calibration->head_from_device);
  std::optional<plumbline::FootEstimate> foot;
  auto head = foot_from_head.begin();
  for (const auto& [time, pose] : map_from_device) {
    for (; head != foot_from_head.end() && head->time <= time; ++head)
      localizer.add_head(head->time, head->pose);
    localizer.add_device(time, pose);
    foot = localizer.estimate(time);
  }
  if (!foot) return 3;
  std::cout << "lag [s]: " << foot->lag << "\nfoot [m]: " << foot->map_from_foot.translation.transpose()
            << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
