#include "paper_comparison.hpp"

#include <fmt/format.h>

#include "calibration/checks/observability.hpp"
#include "calibration/solving/closed_form.hpp"
#include "calibration_setup.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {

double percentile_among_means_of_five(std::span<const double> values, double figure) {
  const size_t groups = values.size() / 5;
  size_t below = 0;
  for (size_t i = 0; i < groups; ++i) below += mean(values.subspan(5 * i, 5)) < figure ? 1 : 0;
  return 100.0 * below / groups;
}

std::vector<MotionConstraints> constraints_by_motion(std::uint64_t seed) {
  const auto constraints = [&](std::string motion, const std::string& name,
                               const std::vector<std::string>& settings) {
    const Scenario scenario(ScenarioSource::load(name).with(settings).with({"floor_readings=0"}));
    const Evidence evidence =
        evidence_at_rest(dynamic_cast<const CalibrationSetup&>(scenario.setup()).measure({seed, 0}));
    const MotionNoise noise = motion_noise(evidence.motions, closed_form(evidence.motions, true));
    const ParameterMatrix free = find_observability(evidence.motions, evidence.floor, noise).free_mount();
    MotionConstraints result{std::move(motion)};
    for (int i = 0; i < 6; ++i) result.constrained[i] = free(i, i) > 0.5;
    return result;
  };
  return {constraints("horizontal rotation", "two_way",
                      {"motion.yaw=0,0.3,0.6,0.9,1.2", "motion.pitch=0,0,0,0,0"}),
          constraints("vertical rotation", "two_way",
                      {"motion.yaw=0,0,0,0,0", "motion.pitch=-0.6,-0.3,0,0.3,0.6"}),
          constraints("forward movement", "horizontal", {"motion.turns=0", "motion.drives=4"}),
          constraints("horizontal rotation and forward movement", "horizontal", {}),
          constraints("both rotations", "two_way", {})};
}

std::vector<std::string> table_three_mount() {
  const Vector3 rotation = 1.666 * Vector3(0.512, -0.494, -0.703).normalized();
  return {"device.translation=0.083,0.031,0.129",
          fmt::format("device.rotation={},{},{}", rotation.x(), rotation.y(), rotation.z())};
}

std::vector<std::array<double, 7>> estimated_mounts(const Scenario& scenario, std::uint64_t seed,
                                                    int trials) {
  const auto& setup = dynamic_cast<const CalibrationSetup&>(scenario.setup());
  std::vector<std::array<double, 7>> mounts;
  for (int trial = 0; trial < trials; ++trial) {
    const auto summary = setup.solve(setup.measure({seed, static_cast<std::uint32_t>(trial)}));
    if (!summary.calibration) continue;
    const auto& [rotation, position] = summary.calibration->head_from_device;
    const Vector3 axis = rotation_log(rotation).normalized();
    mounts.push_back(
        {position.x(), position.y(), position.z(), rotation_angle(rotation), axis.x(), axis.y(), axis.z()});
  }
  return mounts;
}

}  // namespace plumbline
