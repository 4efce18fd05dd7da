#include "depth_sensor.hpp"

namespace plumbline {
namespace {

std::uint64_t voxel_key(const Vector3& point) {
  constexpr double kVoxel = 0.1;
  std::uint64_t key = 0;
  for (const double position : point)
    key = key << 21 | (static_cast<std::uint64_t>(std::llround(position / kVoxel)) & 0x1FFFFF);
  return key;
}

}  // namespace

DepthSensor::DepthSensor(const DepthSettings& settings, const Walls& walls, TrialId trial)
    : settings_(settings), walls_(walls), noise_(trial, NoiseSource::kDepth) {
  for (int row = 0; row < settings.rows; ++row) {
    for (int column = 0; column < settings.columns; ++column) {
      // Each row is staggered, so that together they sample an upright wall finely.
      const double across = 2 * (column + (row + 0.5) / settings.rows) / settings.columns - 1;
      const double up = 2 * (row + 0.5) / settings.rows - 1;
      rays_.push_back(Vector3(1, across * std::tan(settings.horizontal_view / 2),
                              up * std::tan(settings.vertical_view / 2))
                          .normalized());
    }
  }
}

const std::vector<Vector3>* DepthSensor::sense(const Simulator& simulator,
                                               const StampedPose& map_from_device) {
  const double time = map_from_device.time;
  if (time < due_at_ - 1e-9) return nullptr;
  due_at_ = (std::floor(time * settings_.rate + 1e-6) + 1) / settings_.rate;
  const Pose world_from_device = simulator.true_world_from_device();
  const Vector3& eye = world_from_device.translation;
  image_.clear();
  std::array<double, 4> draws{};
  for (size_t i = 0; i < rays_.size(); ++i) {
    if (i % 4 == 0) draws = noise_.normal(simulator.tick(), i / 4);
    const Vector3 ray = world_from_device.rotation * rays_[i];
    const double level = std::max(ray.head<2>().norm(), 1e-9);
    const double to_floor = ray.z() < 0 ? -eye.z() / ray.z() : INFINITY;
    const double to_wall =
        walls_.cast(eye.head<2>(), ray.head<2>() / level, level * std::min(to_floor, settings_.farthest)) /
        level;
    const double range =
        to_wall < to_floor && eye.z() + to_wall * ray.z() <= walls_.height() ? to_wall : to_floor;
    if (range >= settings_.nearest && range <= settings_.farthest)
      image_.emplace_back((range + settings_.noise * draws[i % 4]) * rays_[i]);
  }
  for (const Vector3& seen : image_) {
    const Vector3 point = map_from_device.pose * seen;
    const auto [entry, is_new] = voxel_at_.try_emplace(voxel_key(point), voxels_.size());
    Voxel& voxel = is_new ? voxels_.emplace_back() : voxels_[entry->second];
    // New sightings outweigh old ones, as the map is redrawn wherever the device looks.
    voxel.hits = time - voxel.seen_at > 2 ? 1 : std::min(voxel.hits + 1, 5);
    voxel.point += (point - voxel.point) / voxel.hits;
    voxel.seen_at = time;
  }
  return &image_;
}

std::vector<Vector3> DepthSensor::map_since(double time) const {
  std::vector<Vector3> points;
  for (const Voxel& voxel : voxels_) {
    if (voxel.seen_at >= time) points.push_back(voxel.point);
  }
  return points;
}

}  // namespace plumbline
