#include "calibration_setup.hpp"

namespace plumbline {
namespace {

/// Calibration by turning and driving with the head still, and reading the floor.
class HorizontalSetup : public CalibrationSetup {
  void describe_motion(Schema& schema) override {
    schema.integer("motion.turns", turns_, {0, 100}, "Turns on the spot, which come first.");
    schema.integer("motion.drives", drives_, {0, 100}, "Straight drives, which follow.");
    schema.number("motion.turn_rate", turn_rate_, {-10, 10}, "rad/s", "Commanded in a turn.");
    schema.number("motion.speed", speed_, {-5, 5}, "m/s", "Commanded in a drive.");
    schema.number("motion.duration", duration_, {0, 60}, "s", "How long each command lasts.");
    schema.flag("motion.combined", combined_,
                "Spread the same turning and driving over arcs, left then right.");
  }

  [[nodiscard]] Routine make_routine() const override {
    testbed_.require_wheels();
    Stops stops{.start = testbed_.robot.rest_joints()};
    const int count = turns_ + drives_;
    for (int i = 0; i < count; ++i) {
      // Equal arcs would all circle one fixed point, which leaves the yaw undetermined.
      const BaseVelocity arc{speed_ * drives_ / count,
                             (2 * i < count ? 1 : -1) * turn_rate_ * turns_ / count};
      const BaseVelocity separate = i < turns_ ? BaseVelocity{0, turn_rate_} : BaseVelocity{speed_, 0};
      stops.moves.push_back({stops.start, combined_ ? arc : separate, duration_});
    }
    return {stops};
  }

  int turns_ = 2;
  int drives_ = 2;
  double turn_rate_ = 0.3;
  double speed_ = 0.3;
  double duration_ = 2;
  bool combined_ = false;
};

}  // namespace

std::unique_ptr<Setup> make_horizontal() { return std::make_unique<HorizontalSetup>(); }

}  // namespace plumbline
