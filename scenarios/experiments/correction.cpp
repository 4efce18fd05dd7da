#include <fmt/format.h>

#include "body_motion.hpp"
#include "calibration_routine.hpp"
#include "plumbline/floor_alignment.hpp"
#include "rotation.hpp"

namespace plumbline {
namespace {

struct Method {
  const char* key;
  const char* label;
  Pivot pivot;
  Color color;
};
constexpr std::array kMethods{Method{"none", "none", Pivot::kNone, Color::kOrange},
                              Method{"device_pivot", "device pivot", Pivot::kDevice, Color::kSky},
                              Method{"head_pivot", "head pivot", Pivot::kHead, Color::kGreen}};

struct CorrectionSettings {
  Testbed testbed;
  BodyMotion body{{{"head_pitch", "head_pitch", -0.13, 0.55, 0.7}, {"head_yaw", "head_yaw", 0, 0.8, 0.45}}};
  double duration = 20;
  bool calibrate_first = false;
};

/// Moves the joints, and scores each correction's footprint against the true one.
class CorrectionExperiment : public Experiment {
 public:
  CorrectionExperiment(const CorrectionSettings& settings, TrialId trial)
      : settings_(settings),
        robot_(settings.testbed.robot),
        simulator_(settings.testbed.simulator, robot_, trial, {.joints = settings.body.targets(robot_, 0)}),
        mount_(settings.calibrate_first ? calibrate_beforehand(settings.testbed, Routine::two_way(robot_),
                                                               CalibrationMethod::kPaper, trial)
                                        : settings.testbed.mount()) {}

  void step() override {
    simulator_.step(
        settings_.body.targets(robot_, (simulator_.tick() + 1) / settings_.testbed.simulator.rate), {});
    const auto device = simulator_.device_pose();
    if (!device) return;
    const Pose foot_from_head = robot_.foot_from_head(simulator_.encoders());
    for (size_t i = 0; i < kMethods.size(); ++i) {
      const Pose map_from_foot =
          align_to_floor(device->pose, mount_, foot_from_head, simulator_.floor_plane(), kMethods[i].pivot);
      errors_[i] = ((simulator_.true_map_from_world().inverse() * map_from_foot).translation -
                    simulator_.true_world_from_foot().translation)
                       .head<2>();
      largest_[i] = std::max(largest_[i], errors_[i].norm());
    }
  }

  [[nodiscard]] bool finished() const override {
    return simulator_.tick() >= settings_.testbed.ticks(settings_.duration);
  }
  [[nodiscard]] const Simulator& simulator() const override { return simulator_; }
  [[nodiscard]] Outcome outcome() const override { return {{largest_.begin(), largest_.end()}}; }

  [[nodiscard]] std::vector<Signal> signals() const override {
    std::vector<Signal> signals;
    for (size_t i = 0; i < kMethods.size(); ++i) {
      signals.push_back({"Drift [m]", kMethods[i].label, errors_[i].norm(), kMethods[i].color});
      signals.push_back({"Error in x [m]", kMethods[i].label, errors_[i].x(), kMethods[i].color});
      signals.push_back({"Error in y [m]", kMethods[i].label, errors_[i].y(), kMethods[i].color});
    }
    add_joint_signals(robot_, simulator_, signals);
    return signals;
  }

 private:
  const CorrectionSettings& settings_;
  const RobotModel& robot_;
  Simulator simulator_;
  Pose mount_;
  std::vector<Vector2> errors_{kMethods.size(), Vector2::Zero()};
  std::array<double, kMethods.size()> largest_{};
};

class CorrectionSetup : public Setup {
 public:
  void describe(Schema& schema) override {
    schema.number("duration", settings_.duration, {0.1, 3600}, "s", "Length of the run.");
    schema.flag("calibrate_first", settings_.calibrate_first,
                "Find the mount by the paper's two-way method, instead of being given it.");
    settings_.body.describe(schema);
    settings_.testbed.describe(schema);
  }

  void prepare(const std::filesystem::path& folder) override {
    settings_.testbed.prepare(folder);
    settings_.body.prepare(settings_.testbed);
  }

  [[nodiscard]] const RobotModel& robot() const override { return settings_.testbed.robot; }

  [[nodiscard]] std::vector<std::string> metric_names() const override {
    std::vector<std::string> names;
    for (const Method& method : kMethods) names.push_back(fmt::format("max_drift_{}_m", method.key));
    return names;
  }

  [[nodiscard]] std::unique_ptr<Experiment> start(TrialId trial) const override {
    return std::make_unique<CorrectionExperiment>(settings_, trial);
  }

 private:
  CorrectionSettings settings_;
};

}  // namespace

std::unique_ptr<Setup> make_correction() { return std::make_unique<CorrectionSetup>(); }

}  // namespace plumbline
