#include "calibration_setup.hpp"
#include "engine/clipping.hpp"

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

  [[nodiscard]] Routine make_routine() override {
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
    check_speeds(stops);
    return {stops};
  }

  void check_speeds(const Stops& stops) {
    BaseVelocity fastest;
    for (const Move& move : stops.moves) {
      fastest = {std::max(fastest.forward, std::abs(move.velocity.forward)),
                 std::max(fastest.turn, std::abs(move.velocity.turn))};
    }
    const BaseLimits& base = testbed_.simulator.base;
    // A command that ends before its ramp does never reaches its speed.
    const auto limit = [&](const char* top_key, double top, const std::string& ramp_key, double ramp) {
      return top <= ramp * duration_ ? key_amount(top_key, top)
                                     : Amount{"'" + ramp_key + "' times 'motion.duration'", ramp * duration_};
    };
    warn_above(testbed_.warnings, key_amount("motion.speed", fastest.forward),
               limit("base.speed", base.speed, "base.acceleration", base.acceleration), "m/s");
    warn_above(testbed_.warnings, key_amount("motion.turn_rate", fastest.turn),
               limit("base.turn_rate", base.turn_rate, "base.turn_acceleration", base.turn_acceleration),
               "rad/s");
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
