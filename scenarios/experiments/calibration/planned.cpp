#include "calibration_setup.hpp"

namespace plumbline {
namespace {

/// Calibration at the stops that `plumbline plan` chooses.
class PlannedSetup : public CalibrationSetup {
 public:
  PlannedSetup() { method_ = "best"; }

 private:
  void describe_motion(Schema& schema) override {
    schema.integer("poses", poses_, {3, 500}, "Stops in the plan, with one reading at each.");
    schema.number("motion.reach", reach_, {0.1, 10}, "m",
                  "How far from its start a robot without a neck may drive.");
  }

  [[nodiscard]] Routine make_routine() override {
    return Routine::planned(testbed_, {.poses = poses_, .floor_readings = floor_readings_, .reach = reach_});
  }

  int poses_ = PlanOptions{}.poses;
  double reach_ = PlanOptions{}.reach;
};

}  // namespace

std::unique_ptr<Setup> make_planned() { return std::make_unique<PlannedSetup>(); }

}  // namespace plumbline
