#include "twin.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "geometry/pose_track.hpp"
#include "geometry/statistics.hpp"
#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

constexpr double kTickRate = 100;  ///< Hz; Eq. 18's terms are per tick at this rate.

double rounded(double value, int digits = 3) {
  return parse_number(fmt::format("{:.{}g}", value, digits)).value_or(0);
}

Vector3 to_millionths(const Vector3& vector) { return (1e6 * vector).array().round() / 1e6 + 0.0; }

/// The sigma per axis of the floor readings about where the robot and the mount put the floor.
double floor_sigma(const CalibrationData& data, const Calibration& calibration, const PoseTrack& heads) {
  constexpr double kMedianNorm = 1.538;  // Of three standard normal values.
  std::vector<double> misses;
  for (const FloorReading& reading : data.floor) {
    const auto head = heads.at(reading.time + calibration.time_offset);
    if (!head) continue;
    const Pose world_from_device = *head * calibration.head_from_device;
    const Vector3 down(0, 0, -world_from_device.translation.z());
    misses.push_back(
        (world_from_device.rotation * (calibration.device_scale * reading.point_in_device) - down).norm());
  }
  return median(misses) / kMedianNorm;
}

void set_noise(Twin& twin, const RigNoise& noise) {
  const auto set = [&](const std::string& key, const Fitted& level) {
    twin.set("noise." + key, rounded(level.value), level.determined);
  };
  set("device_position", noise.position.white);
  set("device_orientation", noise.orientation.white);
  set("device_wander_position", noise.position.wander);
  set("device_wander_orientation", noise.orientation.wander);
  set("device_wander_time", noise.wander_time.value > 0 ? noise.wander_time : Fitted{1, false});
  set("device_position_drift", noise.position.drift);
  set("device_orientation_drift", noise.orientation.drift);
  set("device_jitter", noise.jitter);
  set("device_dropout_rate", noise.dropout_rate);
  set("device_dropout_duration", noise.dropout_duration);
  set("device_jump_rate", noise.jump_rate);
  set("device_jump_position", noise.jump_position);
  set("device_jump_orientation", noise.jump_orientation);
  set("device_scale_error", {std::abs(noise.scale_error.value), noise.scale_error.determined});
  if (!noise.odometry) return;
  set("odometry_gamma1", noise.odometry->gamma);
  set("odometry_gamma2", noise.odometry->gamma);
  set("odometry_spread", noise.odometry->spread);
  const Fitted& bias = noise.odometry->bias;
  twin.set("noise.odometry_bias", bias.value > 0 ? rounded(bias.value, 5) : 1.0, bias.determined);
}

void set_rates(Twin& twin, const RigNoise& noise) {
  const double device_rate = rounded(noise.device_rate);
  const double robot_rate = rounded(noise.robot_rate);
  const double rate = noise.odometry ? kTickRate : std::max(kTickRate, device_rate);
  twin.set("rate", rate);
  twin.set("device.rate", std::min(device_rate, rate));
  twin.set("noise.joint_rate", robot_rate < rate ? robot_rate : 0.0);
}

/// Brings each value into its key's range, with a warning.
void clamp_keys(Twin& twin) {
  Schema schema;
  const auto setup = replay_setup({}, schema);
  for (TwinKey& key : twin.keys) {
    const Range range = schema.find(key.key).range;
    const std::string fitted = key.text();
    if (auto* number = std::get_if<double>(&key.value))
      *number = std::clamp(*number, range.least, range.most);
    if (auto* vector = std::get_if<Vector3>(&key.value))
      *vector = vector->cwiseMax(range.least).cwiseMin(range.most);
    if (key.text() != fitted) {
      twin.warnings.push_back(
          fmt::format("'{}' was fitted as {}, which the simulator does not allow. The scenario has {}.",
                      key.key, fitted, key.text()));
    }
  }
}

}  // namespace

void Twin::set(const std::string& key, TwinKey::Value value, bool determined) {
  std::erase_if(keys, [&](const TwinKey& earlier) { return earlier.key == key; });
  keys.push_back({key, std::move(value), determined});
}

std::vector<std::string> Twin::undetermined() const {
  std::vector<std::string> names;
  for (const TwinKey& key : keys) {
    if (!key.determined) names.push_back(key.key);
  }
  return names;
}

double first_move_of(const Trajectory& poses) {
  constexpr double kMoved = 0.03;  // m or rad; well beyond the noise of a robot at rest.
  constexpr double kLeadIn = 2;    // s that are kept; a shorter wait is not cut.
  const Pose rest_from_world = poses.front().pose.inverse();
  const auto moved = std::ranges::find_if(poses, [&](const StampedPose& row) {
    const Pose move = rest_from_world * row.pose;
    return move.translation.norm() > kMoved || rotation_log(move.rotation).norm() > kMoved;
  });
  return moved == poses.end() ? 0 : std::max(0.0, std::floor(moved->time - poses.front().time - kLeadIn));
}

double last_move_of(const Trajectory& poses) {
  Trajectory backwards(poses.rbegin(), poses.rend());
  for (StampedPose& row : backwards) row.time = -row.time;
  return poses.back().time - poses.front().time - first_move_of(backwards);
}

Twin twin_of(const CalibrationData& data, const Calibration& calibration, const RigNoise& noise) {
  const PoseTrack heads(data.world_from_head);
  Twin twin{.assumptions = noise.assumptions,
            .motion = heads.poses(),
            .first_move = first_move_of(heads.poses()),
            .last_move = last_move_of(heads.poses())};
  const auto is_open = [&](MountDirection::Kind kind) {
    return std::ranges::count(calibration.unobservable, kind, &MountDirection::kind) > 0;
  };
  const bool translation_is_open = is_open(MountDirection::Kind::kTranslation);
  twin.set("device.translation", to_millionths(calibration.head_from_device.translation),
           !translation_is_open);
  twin.set("device.rotation", to_millionths(rotation_log(calibration.head_from_device.rotation)),
           !is_open(MountDirection::Kind::kRotation));
  set_rates(twin, noise);
  set_noise(twin, noise);
  twin.set("motion.kind", noise.odometry ? "wheels" : "free");
  twin.set("motion.start", twin.first_move);
  twin.set("use_floor", data.floor.empty() ? "false" : "true");
  if (!data.floor.empty()) {
    twin.set("noise.floor_point", rounded(floor_sigma(data, calibration, heads)));
  } else if (translation_is_open) {
    twin.assumptions.emplace_back(
        "The motion leaves a direction of the mount open, and the predicted error leaves that direction "
        "out.");
  }
  twin.assumptions.emplace_back("The calibrated mount is taken as the true one.");
  clamp_keys(twin);
  return twin;
}

}  // namespace plumbline
