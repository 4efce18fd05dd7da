#include "slam_world.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {

SlamWorld::SlamWorld(const SlamSettings& settings, TrialId trial)
    : settings_(settings),
      trial_(trial),
      simulator_(settings.testbed.for_trial(trial)->simulator, settings.testbed.robot, trial,
                 {.world_from_foot = settings.course->at(0), .walls = &*settings.walls}) {}

void SlamWorld::step() {
  // The operator steers by the truth, so that every mode maps the same drive.
  constexpr double kLead = 0.6;
  const PlanarPose foot_from_world = true_foot().inverse();
  while ((foot_from_world * settings_.course->at(progress_ + kLead).position()).norm() < kLead && !finished())
    progress_ += 0.01;
  const Vector2 aim = foot_from_world * settings_.course->at(progress_ + kLead).position();
  const double bearing = std::atan2(aim.y(), aim.x());
  simulator_.step(
      settings_.testbed.robot.rest_joints(),
      {settings_.testbed.simulator.base.speed * std::max(0.0, 1 - std::abs(bearing)), 2 * bearing});
}

bool SlamWorld::is_due(double rate) const {
  const auto readings = [&](std::int64_t tick) {
    return std::floor(tick * rate / settings_.testbed.simulator.rate + 1e-9);
  };
  return readings(simulator_.tick()) > readings(simulator_.tick() - 1);
}

std::vector<Disc> SlamWorld::walkers() const {
  std::vector<Disc> discs;
  for (int i = 0; i < settings_.walkers; ++i) {
    const auto draws = NoiseStream(trial_, NoiseSource::kWalkers).uniform(0, i);
    const double side = i % 2 == 0 ? 1 : -1;
    const double distance = draws[0] * settings_.course->length() +
                            side * settings_.walking_speed * (0.7 + 0.6 * draws[1]) * simulator_.time();
    discs.push_back({settings_.course->at(distance) * Vector2(0, -0.65 * side), 0.2});
  }
  return discs;
}

LaserScan SlamWorld::robot_scan() const {
  return simulate_scan(settings_.robot_scanner, *settings_.walls, walkers(), true_foot(), trial_, 0,
                       simulator_);
}

LaserScan SlamWorld::fixed_scan(size_t index) const {
  std::vector<Disc> discs = walkers();
  discs.push_back({true_foot().position(), 0.2});
  return simulate_scan(settings_.fixed_scanner, *settings_.walls, discs, settings_.scanner_pose(index),
                       trial_, index + 1, simulator_);
}

std::optional<ScannerEntry> SlamWorld::sighting(size_t index) const {
  const PlanarPose exact = true_foot().inverse() * settings_.scanner_pose(index);
  if (exact.position().norm() > settings_.fixed_scanner.range) return std::nullopt;
  const double position = settings_.sighting_position_sigma;
  const double heading = settings_.sighting_heading_sigma;
  const Vector3 error = Vector3(position, position, heading)
                            .cwiseProduct(NoiseStream(trial_, NoiseSource::kSighting).normal3(0, index));
  return ScannerEntry{"", shifted(exact, error), simulator_.time(), position, heading};
}

}  // namespace plumbline
