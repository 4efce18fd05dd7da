#include <fmt/format.h>

#include "engine/estimators.hpp"
#include "engine/motion/replay.hpp"
#include "engine/motion/waves.hpp"
#include "experiments/calibration/calibration_routine.hpp"
#include "geometry/rotation.hpp"
#include "plumbline/error.hpp"
#include "sensor_tick.hpp"

namespace plumbline {
namespace {

struct CorrectionSettings {
  Testbed testbed;
  Waves waves{{{"head_pitch", -0.13, 0.55, 0.7},
               {"head_yaw", 0, 0.8, 0.45},
               {"hip_pitch", 0, 0, 0.3},
               {"hip_roll", 0, 0, 0.2}}};
  Replay replay;  ///< In place of the waves, if it has a joint log.
  double duration = 20;
  double count_from = 0;
  bool calibrate_first = false;
  bool odometry = false;
  LocalizerOptions localizer;
  std::vector<CorrectionEntry> corrections;  ///< Those in the registry when the scenario was prepared.
};

/// One correction and its errors.
struct Contender {
  const CorrectionEntry& entry;
  Color color;
  Localizer localizer;
  FootEstimate estimate;
  Pose world_from_foot;
  Vector2 error = Vector2::Zero();
  double heading_error = 0;
  double largest_drift = NAN;
  double largest_heading_error = NAN;
  double squared_drifts = 0;
  double squared_heading_errors = 0;
  int counted = 0;  ///< Ticks in those sums.
  bool has_estimate = false;
  bool ever_recalibrate = false;
  bool ever_runaway = false;
};

/// Moves the joints and the base, and scores each correction's footprint against the true one.
class CorrectionExperiment : public Experiment {
 public:
  CorrectionExperiment(const CorrectionSettings& settings, TrialId trial)
      : settings_(settings),
        testbed_(settings.testbed.for_trial(trial)),
        robot_(settings.testbed.robot),
        motion_(settings.replay.has_joints() ? settings.replay.play()
                                             : settings.waves.play(settings.testbed, settings.duration)),
        simulator_(testbed_->simulator, robot_, trial, {.joints = motion_->first_joints()}) {
    mount_ = settings.calibrate_first
                 ? calibrate_beforehand(*testbed_, Routine::two_way(robot_), CalibrationMethod::kPaper, trial)
                 : testbed_->mount();
    for (const CorrectionEntry& entry : settings.corrections)
      contenders_.push_back({entry, color_of(entry), Localizer(mount_, settings.localizer, entry.name)});
  }

  void step() override {
    const MotionCommand command = motion_->next();
    simulator_.step(command.joints, command.base, command.sideways);
    const SensorTick sensors(robot_, simulator_, settings_.odometry);
    const Pose world_from_map = simulator_.true_map_from_world().inverse();
    const PlanarPose truth = to_planar(simulator_.true_world_from_foot());
    for (Contender& contender : contenders_) {
      const auto estimate = sensors.feed(contender.localizer);
      if (!estimate) continue;
      contender.has_estimate = true;
      contender.estimate = *estimate;
      contender.ever_recalibrate |= estimate->recalibrate;
      contender.ever_runaway |= estimate->runaway;
      contender.world_from_foot = world_from_map * estimate->map_from_foot;
      const PlanarPose seen = to_planar(contender.world_from_foot);
      contender.error = seen.position() - truth.position();
      contender.heading_error = wrap_angle(seen.yaw - truth.yaw);
      if (sensors.time < settings_.count_from) continue;
      contender.largest_drift = std::fmax(contender.largest_drift, contender.error.norm());
      contender.largest_heading_error =
          std::fmax(contender.largest_heading_error, std::abs(contender.heading_error));
      contender.squared_drifts += contender.error.squaredNorm();
      contender.squared_heading_errors += square(contender.heading_error);
      ++contender.counted;
    }
  }

  [[nodiscard]] bool finished() const override { return motion_->finished(); }
  [[nodiscard]] const Simulator& simulator() const override { return simulator_; }

  [[nodiscard]] Outcome outcome() const override {
    if (std::isnan(contenders_[0].largest_drift))
      return {.failure = "The device never reported while the drift was counted."};
    Outcome result;
    for (const Contender& contender : contenders_) result.metrics.push_back(contender.largest_drift);
    for (const Contender& contender : contenders_) result.metrics.push_back(contender.largest_heading_error);
    result.metrics.push_back(std::abs(estimated_lag() - true_lag()));
    for (const auto sum : {&Contender::squared_drifts, &Contender::squared_heading_errors}) {
      for (const Contender& contender : contenders_)
        result.metrics.push_back(std::sqrt(contender.*sum / contender.counted));
    }
    result.metrics.push_back(recommended().ever_recalibrate ? 1 : 0);
    result.metrics.push_back(recommended().ever_runaway ? 1 : 0);
    result.metrics.push_back(simulator_.true_head_from_device().rotation.angularDistance(mount_.rotation));
    return result;
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    std::vector<Signal> signals;
    const auto add_panel = [&](const char* panel, auto value_of) {
      for (const Contender& contender : contenders_)
        signals.push_back(
            {panel, contender.entry.label, is_late(contender) ? NAN : value_of(contender), contender.color});
    };
    add_panel("Drift [m]", [](const Contender& contender) { return contender.error.norm(); });
    add_joint_signals(robot_, simulator_, signals);
    signals.push_back({"Joint lag, dashed true [s]", "estimated", estimated_lag(), Color::kBlue});
    signals.push_back({"Joint lag, dashed true [s]", "true", true_lag(), Color::kGrey, true});
    add_panel("Heading error [rad]", [](const Contender& contender) { return contender.heading_error; });
    const Vector3 slip =
        rotation_log(simulator_.true_head_from_device().rotation * testbed_->mount().rotation.conjugate());
    for (int i = 0; i < 3; ++i) {
      const std::string axis(1, "xyz"[i]);
      signals.push_back(
          {"Mount slip, dashed true [rad]", axis, recommended().estimate.slip[i], kAxisColors[i]});
      signals.push_back({"Mount slip, dashed true [rad]", axis + " true", slip[i], kAxisColors[i], true});
    }
    add_panel("Error in x [m]", [](const Contender& contender) { return contender.error.x(); });
    add_panel("Error in y [m]", [](const Contender& contender) { return contender.error.y(); });
    const char* panel = "Best's drift, dashed its own sigma per axis [m]";
    signals.push_back({panel, "drift", recommended().error.norm(), Color::kBlue});
    signals.push_back({panel, "sigma", position_sigma(), Color::kBlue, true});
    return signals;
  }

  void draw(Scene& scene) const override {
    for (const Contender& contender : contenders_) {
      if (is_late(contender)) continue;
      scene.marks.push_back(
          {contender.entry.label, Mark::Kind::kFootprint, contender.world_from_foot, contender.color});
    }
    const FootEstimate& best = recommended().estimate;
    const Pose world_from_head = scene.world_from_device * simulator_.true_head_from_device().inverse();
    if (settings_.calibrate_first || !settings_.testbed.simulator.device.slip.rotation.isZero()) {
      scene.marks.push_back(
          {"estimated mount", Mark::Kind::kAxes,
           world_from_head * Pose{rotation_exp(best.slip) * mount_.rotation, mount_.translation},
           Color::kBlue});
    }
    scene.status = fmt::format(
        "Each ring is where a correction thinks the robot stands. Best: {}{}{}{}",
        std::isnan(estimated_lag()) ? "lag not known yet." : fmt::format("lag {:.3f} s.", best.lag),
        std::isnan(position_sigma()) ? "" : fmt::format(" Sigma {:.1f} mm.", 1000 * position_sigma()),
        best.recalibrate ? " The mount has moved: calibrate again." : "",
        best.runaway ? " The tracker has run away." : "");
  }

  [[nodiscard]] double expected_duration() const override { return motion_->expected_duration(); }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings;
    for (const Contender& contender : contenders_) {
      if (contender.counted >= contenders_[0].counted) continue;
      warnings.push_back(fmt::format(
          "The correction '{}' had an estimate on only {} of the {} ticks that count, and is scored on those "
          "alone. To compare like with like, raise 'count_from'.",
          contender.entry.name, contender.counted, contenders_[0].counted));
    }
    return warnings;
  }

 private:
  /// Whether it has no estimate yet, although head and device have both reported.
  [[nodiscard]] bool is_late(const Contender& contender) const {
    return !contender.has_estimate && contenders_[0].has_estimate;
  }

  [[nodiscard]] const Contender& recommended() const {
    return *std::ranges::find_if(contenders_,
                                 [](const Contender& one) { return one.entry.name == kRecommended; });
  }

  [[nodiscard]] double position_sigma() const {
    const double sigma = recommended().estimate.position_sigma;
    return std::isfinite(sigma) ? sigma : NAN;
  }

  [[nodiscard]] double estimated_lag() const {
    const FootEstimate& best = recommended().estimate;
    return std::isfinite(best.lag_sigma) ? best.lag : NAN;
  }

  /// A first-order filter delays slow motion by its time constant.
  [[nodiscard]] double true_lag() const {
    const NoiseSettings& noise = settings_.testbed.simulator.noise;
    return noise.joint_lag + noise.joint_filter - noise.device_latency +
           noise.clock_drift * simulator_.time();
  }

  const CorrectionSettings& settings_;
  std::shared_ptr<const Testbed> testbed_;  ///< With this trial's mount.
  const RobotModel& robot_;
  std::unique_ptr<Motion> motion_;
  Simulator simulator_;
  Pose mount_;
  std::vector<Contender> contenders_;
};

class CorrectionSetup : public Setup {
 public:
  void describe(Schema& schema) override {
    schema.number("duration", settings_.duration, {0.1, 3600}, "s", "Length of the run.");
    schema.number("count_from", settings_.count_from, {0, 3600}, "s",
                  "Errors before this time do not count, for every correction alike.");
    schema.flag("calibrate_first", settings_.calibrate_first,
                "Find the mount by the paper's two-way method, instead of being given it.");
    schema.flag("odometry", settings_.odometry, "Whether the corrections get the odometry.");
    settings_.waves.describe_joints(schema);
    settings_.waves.describe_drive(schema);
    settings_.replay.describe_joints(schema);
    MountSlip& slip = settings_.testbed.simulator.device.slip;
    schema.vector("slip.rotation", slip.rotation, {-1, 1}, "rad",
                  "The device's turn on its mount, as axis times angle in the head frame.");
    schema.number("slip.start", slip.start, {0, 3600}, "s", "When it begins.");
    schema.number("slip.duration", slip.duration, {0, 3600}, "s", "How long it takes; 0 is a step.");
    schema.number("slip.pivot", slip.pivot, {0, 1}, "",
                  "0 turns about the device's origin, 1 about the head joint.");
    describe_localizer(schema, settings_.localizer);
    settings_.testbed.describe_sensor_wait(schema);
    settings_.testbed.describe(schema);
  }

  void prepare(const std::filesystem::path& folder) override {
    settings_.testbed.prepare(folder);
    const bool replays = settings_.replay.has_joints();
    if (replays)
      settings_.replay.prepare_joints(settings_.testbed, folder, settings_.duration);
    else
      settings_.waves.prepare(settings_.testbed);
    if (!replays && settings_.waves.sideways() != 0 && settings_.localizer.drives_forward) {
      // Otherwise the slant of its travel would be taken for a turn of the mount.
      settings_.localizer.drives_forward = false;
      settings_.testbed.warnings.push_back(
          {"localizer.drives_forward",
           "'localizer.drives_forward' is turned off, since 'drive.sideways' is not 0."});
    }
    if (settings_.calibrate_first) settings_.testbed.check_sensor_wait(Stops{}.settle_time);
    settings_.corrections.assign(corrections().begin(), corrections().end());
    if (settings_.count_from > settings_.duration)
      throw InputError("'count_from' is after the end of the run. Lower it, or raise 'duration'.");
    if (settings_.calibrate_first && robot().chain.size() < 2)
      throw InputError("'calibrate_first' needs a head that turns two ways. Set it to false.");
  }

  [[nodiscard]] const RobotModel& robot() const override { return settings_.testbed.robot; }

  [[nodiscard]] std::vector<Metric> metrics() const override {
    std::vector<Metric> metrics;
    const auto add_for_each_correction = [&](const char* quantity, const char* unit) {
      for (const CorrectionEntry& entry : settings_.corrections) {
        metrics.push_back({fmt::format("{}_{}_{}", quantity, entry.name, unit),
                           fmt::format("{}_{}", quantity, unit), entry.label, color_of(entry),
                           entry.name == kRecommended});
      }
    };
    add_for_each_correction("max_drift", "m");
    add_for_each_correction("max_heading_error", "rad");
    metrics.push_back({"lag_error_s"});
    add_for_each_correction("rms_drift", "m");
    add_for_each_correction("rms_heading_error", "rad");
    metrics.push_back({"recalibrate"});
    metrics.push_back({"runaway"});
    metrics.push_back({"mount_turn_rad"});
    return metrics;
  }

  [[nodiscard]] Story story() const override {
    const std::string drift = fmt::format("max_drift_{}_m", kRecommended);
    if (!settings_.testbed.simulator.device.slip.rotation.isZero())
      return {{"Mount slip", "Drift", "Heading error"}, drift};
    return {{"Drift", settings_.odometry ? "Heading error" : "Joint angle", "Joint lag"}, drift};
  }

  [[nodiscard]] std::vector<Revision> revisions() const override {
    std::vector<Revision> used(settings_.corrections.size());
    std::ranges::transform(settings_.corrections, used.begin(),
                           [](const CorrectionEntry& entry) { return revision_of(entry); });
    if (settings_.calibrate_first) used.push_back(revision_of(calibration_methods().at("paper")));
    std::ranges::copy(settings_.replay.revisions(), std::back_inserter(used));
    return used;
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
