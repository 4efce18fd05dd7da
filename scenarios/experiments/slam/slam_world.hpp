#pragma once

#include "io/recordings/scanners_file.hpp"
#include "slam_settings.hpp"

namespace plumbline {

/// The truth of a mapping run: a robot that an operator drives round the course, the walkers, and the
/// scanners' readings.
class SlamWorld {
 public:
  SlamWorld(const SlamSettings& settings, TrialId trial);

  void step();
  [[nodiscard]] bool finished() const {
    return progress_ >= settings_.laps * settings_.course->length() ||
           simulator_.time() > 3 * expected_duration() + 30;
  }
  [[nodiscard]] double expected_duration() const {
    return 1.03 * settings_.laps * settings_.course->length() / settings_.testbed.simulator.base.speed;
  }
  [[nodiscard]] const Simulator& simulator() const { return simulator_; }
  [[nodiscard]] PlanarPose true_foot() const { return to_planar(simulator_.true_world_from_foot()); }
  [[nodiscard]] std::vector<Disc> walkers() const;

  /// From the start pose, which is known.
  [[nodiscard]] PlanarPose odometry() const { return settings_.course->at(0) * simulator_.odometry(); }
  /// Whether a sensor with this rate reads on this tick.
  [[nodiscard]] bool is_due(double rate) const;
  [[nodiscard]] LaserScan robot_scan() const;
  [[nodiscard]] LaserScan fixed_scan(size_t index) const;
  /// The robot's rough measurement of a scanner, if it is in that scanner's area.
  [[nodiscard]] std::optional<ScannerEntry> sighting(size_t index) const;

 private:
  const SlamSettings& settings_;
  TrialId trial_;
  Simulator simulator_;
  double progress_ = 0;
};

}  // namespace plumbline
