#include "noise_sources.hpp"

#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

struct Level {
  const char* source;
  const char* key;
  double NoiseSettings::*value;
  double silent = 0;
};

constexpr std::array kLevels{
    Level{"joint_angle", "noise.joint_angle", &NoiseSettings::joint_angle},
    Level{"joint_angle", "noise.joint_backlash", &NoiseSettings::joint_backlash},
    Level{"joint_timing", "noise.joint_lag", &NoiseSettings::joint_lag},
    Level{"joint_timing", "noise.joint_jitter", &NoiseSettings::joint_jitter},
    Level{"joint_timing", "noise.joint_filter", &NoiseSettings::joint_filter},
    Level{"joint_timing", "noise.joint_rate", &NoiseSettings::joint_rate},
    Level{"joint_timing", "noise.joint_stall_rate", &NoiseSettings::joint_stall_rate},
    Level{"joint_timing", "noise.clock_drift", &NoiseSettings::clock_drift},
    Level{"device_position", "noise.device_position", &NoiseSettings::device_position},
    Level{"device_position", "noise.device_wander_position", &NoiseSettings::device_wander_position},
    Level{"device_orientation", "noise.device_orientation", &NoiseSettings::device_orientation},
    Level{"device_orientation", "noise.device_wander_orientation", &NoiseSettings::device_wander_orientation},
    Level{"device_drift", "noise.device_position_drift", &NoiseSettings::device_position_drift},
    Level{"device_drift", "noise.device_orientation_drift", &NoiseSettings::device_orientation_drift},
    Level{"device_drift", "noise.device_scale_error", &NoiseSettings::device_scale_error},
    Level{"device_drift", "noise.device_heading_drift", &NoiseSettings::device_heading_drift},
    Level{"device_faults", "noise.device_latency", &NoiseSettings::device_latency},
    Level{"device_faults", "noise.device_jitter", &NoiseSettings::device_jitter},
    Level{"device_faults", "noise.device_stall_rate", &NoiseSettings::device_stall_rate},
    Level{"device_faults", "noise.device_dropout_rate", &NoiseSettings::device_dropout_rate},
    Level{"device_faults", "noise.device_jump_rate", &NoiseSettings::device_jump_rate},
    Level{"floor", "noise.floor_point", &NoiseSettings::floor_point},
    Level{"floor", "noise.floor_plane", &NoiseSettings::floor_plane},
    Level{"odometry", "noise.odometry_gamma1", &NoiseSettings::odometry_gamma1},
    Level{"odometry", "noise.odometry_gamma2", &NoiseSettings::odometry_gamma2},
    Level{"odometry", "noise.odometry_bias", &NoiseSettings::odometry_bias, 1},
    Level{"odometry", "noise.odometry_spread", &NoiseSettings::odometry_spread}};

template <typename Predicate>
std::vector<std::string> sources_where(Predicate holds) {
  std::vector<std::string> names{"all"};
  for (const Level& level : kLevels) {
    if (names.back() != level.source && holds(level)) names.emplace_back(level.source);
  }
  return names;
}

}  // namespace

std::vector<std::string> noise_source_names() {
  return sources_where([](const Level& /*level*/) { return true; });
}

void keep_only(int source, NoiseSettings& noise) {
  if (source == 0) return;
  const std::string kept = noise_source_names().at(source);
  for (const Level& level : kLevels) {
    if (level.source != kept) noise.*level.value = level.silent;
  }
}

std::vector<std::string> active_noise_sources(const Schema& schema) {
  return sources_where(
      [&](const Level& level) { return parse_number(schema.find(level.key).get()) != level.silent; });
}

}  // namespace plumbline
