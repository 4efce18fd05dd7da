#include "laser_scanner.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {

LaserScan simulate_scan(const ScannerSettings& settings, const Walls& walls, std::span<const Disc> discs,
                        const PlanarPose& world_from_scanner, TrialId trial, std::uint32_t scanner,
                        const Simulator& clock) {
  LaserScan scan{clock.time(), -settings.view / 2, settings.view / (settings.beams - 1), settings.range,
                 std::vector<float>(settings.beams)};
  const Vector2 origin = world_from_scanner.position();
  std::array<double, 4> draws{};
  for (int beam = 0; beam < settings.beams; ++beam) {
    if (beam % 4 == 0)
      draws = NoiseStream(trial, NoiseSource::kLaser).normal(clock.tick(), scanner << 16 | beam / 4);
    const double angle = world_from_scanner.yaw + scan.first_angle + beam * scan.angle_step;
    const Vector2 direction(std::cos(angle), std::sin(angle));
    double range = walls.cast(origin, direction, settings.range);
    for (const auto& [centre, radius] : discs) {
      const double along = direction.dot(centre - origin);
      const double depth = square(radius) - (centre - origin).squaredNorm() + square(along);
      if (depth > 0 && along > std::sqrt(depth)) range = std::min(range, along - std::sqrt(depth));
    }
    range += (range < settings.far_from ? settings.near_sigma : settings.far_sigma) * draws[beam % 4];
    scan.ranges[beam] = static_cast<float>(std::min(range, settings.range));
  }
  return scan;
}

}  // namespace plumbline
