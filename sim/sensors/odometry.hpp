#pragma once

#include "sim/plants/base_drive.hpp"
#include "sim/random.hpp"

namespace plumbline {

/// The base's velocity loop and odometry, by Eq. 18 of Ishikawa et al. Only a holonomic base has a dy.
class Odometry {
 public:
  Odometry(const SimulatorSettings& settings, const RobotModel& robot, TrialId trial)
      : settings_(settings),
        period_(1 / settings.rate),
        noise_(trial, NoiseSource::kOdometry),
        sideways_noise_(trial, NoiseSource::kOdometrySideways),
        drive_(robot),
        holonomic_(robot.base_kind() == BaseKind::kHolonomic) {}

  /// Takes the command for the coming tick and gives the velocity that the wheels really turn at.
  BaseTwist step(std::int64_t tick, BaseTwist command);
  [[nodiscard]] const PlanarPose& odom_from_foot() const { return odom_from_foot_; }

 private:
  struct Axis {
    double ramped = 0;
    double reported = 0;

    [[nodiscard]] bool rests() const { return ramped == 0 && reported == 0; }
  };
  double step_axis(Axis& axis, double command, double max_change, const NoiseStream& stream,
                   std::int64_t tick, std::uint32_t index) const;

  const SimulatorSettings& settings_;
  double period_;
  NoiseStream noise_;
  NoiseStream sideways_noise_;
  BaseDrive drive_;
  bool holonomic_;
  Axis forward_;
  Axis sideways_;
  Axis turn_;
  PlanarPose odom_from_foot_;
};

}  // namespace plumbline
