#include "obstacle_memory.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace plumbline {
namespace {

/// What counts as an obstacle, and when it is forgotten.
struct ObstacleTuning {
  /// m. One point is kept in each, which is dense enough for the outline not to slip between them.
  double cell = 0.04;
  /// m. Farther points are blurred by the device's own noise.
  double farthest = 3;
  /// m. Lower points are the floor.
  double lowest = 0.05;
  /// m per m. A tilt of the device lifts far floor points, so the threshold rises with the range.
  double lowest_per_range = 0.025;
  /// m. The robot passes under anything higher.
  double highest = 1.9;
  /// Fewer may be stray returns.
  int sure_hits = 3;
  /// A point follows about this many, so that it keeps up with the drift.
  int remembered_hits = 10;
  /// m behind a point that the sensor must see for a miss: well beyond its noise.
  double seen_past = 0.15;
  /// m ahead. The sensor is blind close up, so it cannot clear what is there.
  double nearest_miss = 0.3;
  /// In a row. One image may just have missed a thin object.
  int misses_to_forget = 5;
};
constexpr ObstacleTuning kObstacle;

int index_of(double position) {
  return static_cast<int>(std::clamp(std::floor(position / kObstacle.cell), -1e9, 1e9));
}

/// The nearest return in each small patch of directions.
class RangeImage {
 public:
  explicit RangeImage(std::span<const Vector3> points) {
    for (const Vector3& point : points) {
      const auto index = patch(point);
      if (index && (ranges_[*index] == 0 || point.norm() < ranges_[*index]))
        ranges_[*index] = static_cast<float>(point.norm());
    }
  }

  /// Whether the sensor saw well past a point, and also past both sides of it.
  [[nodiscard]] bool sees_through(const Vector3& point) const {
    const auto index = patch(point);
    return index && std::min({ranges_[*index - 1], ranges_[*index], ranges_[*index + 1]}) >
                        point.norm() + kObstacle.seen_past;
  }

 private:
  static constexpr int kColumns = 64;
  static constexpr int kRows = 8;

  static std::optional<size_t> patch(const Vector3& point) {
    if (point.x() < kObstacle.nearest_miss || std::abs(point.y()) >= point.x() ||
        std::abs(point.z()) >= point.x())
      return std::nullopt;
    return 1 + static_cast<int>((point.y() / point.x() + 1) * kColumns / 2) +
           (kColumns + 2) * static_cast<int>((point.z() / point.x() + 1) * kRows / 2);
  }

  std::array<float, (kColumns + 2) * kRows> ranges_{};
};

}  // namespace

void ObstacleMemory::clear_seen_through(const Pose& grid_from_device,
                                        std::span<const Vector3> points_in_device) {
  const RangeImage image(points_in_device);
  const Pose device_from_grid = grid_from_device.inverse();
  const double x = grid_from_device.translation.x();
  for (auto entry = obstacles_.lower_bound({index_of(x - kObstacle.farthest), 0});
       entry != obstacles_.end() && entry->first.first <= index_of(x + kObstacle.farthest);) {
    Obstacle& obstacle = entry->second;
    if (!image.sees_through(device_from_grid * obstacle.point) ||
        ++obstacle.misses < kObstacle.misses_to_forget) {
      ++entry;
      continue;
    }
    removed_ |= obstacle.hits >= kObstacle.sure_hits;
    entry = obstacles_.erase(entry);
  }
}

std::vector<Vector2> ObstacleMemory::add(const Pose& grid_from_device,
                                         std::span<const Vector3> points_in_device) {
  clear_seen_through(grid_from_device, points_in_device);
  std::vector<Vector2> fresh;
  for (const Vector3& seen : points_in_device) {
    const Vector3 point = grid_from_device * seen;
    if (seen.norm() > kObstacle.farthest ||
        point.z() < kObstacle.lowest + kObstacle.lowest_per_range * seen.norm() ||
        point.z() > kObstacle.highest)
      continue;
    Obstacle& obstacle = obstacles_[{index_of(point.x()), index_of(point.y())}];
    obstacle.point += (point - obstacle.point) / std::min(++obstacle.hits, kObstacle.remembered_hits);
    obstacle.misses = 0;
    if (obstacle.hits == kObstacle.sure_hits) fresh.emplace_back(obstacle.point.head<2>());
  }
  return fresh;
}

void ObstacleMemory::shift(const PlanarPose& new_from_old) {
  std::map<Key, Obstacle> shifted;
  for (auto [key, obstacle] : obstacles_) {
    obstacle.point.head<2>() = new_from_old * Vector2(obstacle.point.head<2>());
    Obstacle& kept = shifted[{index_of(obstacle.point.x()), index_of(obstacle.point.y())}];
    if (obstacle.hits > kept.hits) kept = obstacle;
  }
  obstacles_ = std::move(shifted);
  removed_ = true;
}

void ObstacleMemory::forget_beyond(const Vector2& centre, double reach) {
  removed_ |= std::erase_if(obstacles_, [&](const auto& entry) {
                return (entry.second.point.template head<2>() - centre).norm() > reach;
              }) > 0;
}

std::vector<Vector2> ObstacleMemory::near(const Vector2& centre, double reach) const {
  std::vector<Vector2> points;
  const auto last =
      obstacles_.lower_bound({index_of(centre.x() + reach) + 1, std::numeric_limits<int>::min()});
  for (auto entry = obstacles_.lower_bound({index_of(centre.x() - reach) - 1, 0}); entry != last; ++entry) {
    const Vector2 point = entry->second.point.head<2>();
    if (entry->second.hits >= kObstacle.sure_hits && (point - centre).norm() <= reach)
      points.push_back(point);
  }
  return points;
}

}  // namespace plumbline
