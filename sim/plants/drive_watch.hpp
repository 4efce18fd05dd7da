#pragma once

#include <string>
#include <vector>

#include "plant.hpp"

namespace plumbline {

/// Adds up what the wheels are asked beyond their limits of speed, and words all of a run's warnings.
class DriveWatch {
 public:
  explicit DriveWatch(const RobotModel& robot)
      : robot_(robot), drive_(robot), tallies_(drive_.wheels.size()) {}

  void step(const BaseTwist& twist, double period);
  [[nodiscard]] std::vector<std::string> warnings(const PlantState& state, Physics physics) const;

 private:
  struct Tally {
    double asked = 0;   ///< m rolled.
    double excess = 0;  ///< m of those beyond the limit.
  };

  const RobotModel& robot_;
  BaseDrive drive_;
  std::vector<Tally> tallies_;
};

}  // namespace plumbline
