#include <fmt/format.h>

#include <utility>

#include "engine/estimators.hpp"
#include "experiments/correction/sensor_tick.hpp"
#include "io/recordings/recordings.hpp"
#include "navigation_layers.hpp"
#include "navigation_settings.hpp"
#include "sim/random.hpp"

namespace plumbline {
namespace {

/// A skid base turns about a point that shifts with its load, so its turns do not show where the device is
/// above its foot. As on a real one, that much is taken with a tape measure.
Pose mount_for_trip(const NavigationSettings& settings, TrialId trial) {
  const auto testbed = settings.testbed.for_trial(trial);
  Pose head_from_device = calibrate_beforehand(*testbed, settings.routine, CalibrationMethod::kBest, trial);
  if (testbed->robot.base_kind() == BaseKind::kSkid) {
    head_from_device.translation =
        testbed->mount().translation +
        CalibrationOptions{}.measured_sigma * NoiseStream(trial, NoiseSource::kTapeMeasure).normal3(0);
  }
  return head_from_device;
}

/// A calibration, then a trip in which the navigator knows only what the device and the joints report.
class NavigationExperiment : public Experiment {
 public:
  NavigationExperiment(const NavigationSettings& settings, TrialId trial)
      : settings_(settings),
        robot_(settings.testbed.robot),
        simulator_(settings.testbed.for_trial(trial)->simulator, robot_, trial,
                   {settings.true_start(), settings.waves.joints_at(robot_, 0), &*settings.walls}),
        depth_(settings.depth, *settings.walls, trial),
        localizer_(mount_for_trip(settings, trial), settings.localizer),
        navigator_(*settings.map, settings.testbed.simulator.base, settings.alignment, settings.rough_start(),
                   settings.goal_point()) {}

  void step() override {
    // The head is still while the robot notes its start.
    constexpr double kStillFor = 0.2;
    simulator_.step(settings_.waves.joints_at(robot_, std::max(0.0, simulator_.time() - kStillFor)),
                    command_);
    const SensorTick sensors(robot_, simulator_, true);
    if (const auto foot = sensors.feed(localizer_))
      command_ = navigator_.update(sensors.time, foot->map_from_foot, sensors.floor);
    if (const auto* image = sensors.device ? depth_.sense(simulator_, *sensors.device) : nullptr)
      navigator_.add_depth(sensors.device->pose, *image);
    if (const auto since = navigator_.wants_map_since()) navigator_.align(depth_.map_since(*since));
    score();
  }

  [[nodiscard]] bool finished() const override {
    const bool at_rest = navigator_.pilot().done() && command_.forward == 0 && command_.turn == 0;
    return simulator_.tick() > 0 && (at_rest || simulator_.time() >= settings_.time_limit);
  }
  [[nodiscard]] const Simulator& simulator() const override { return simulator_; }

  [[nodiscard]] Outcome outcome() const override {
    return {{reached() ? 1.0 : 0.0, static_cast<double>(collisions_),
             std::sqrt(squared_errors_ / simulator_.tick()), goal_error(), simulator_.time()}};
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    std::vector<Signal> signals{{"Localization error [m]", "position", error_, Color::kBlue},
                                {"Command [m/s, rad/s]", "forward", command_.forward, Color::kBlue},
                                {"Command [m/s, rad/s]", "turn", command_.turn, Color::kOrange}};
    add_joint_signals(robot_, simulator_, signals);
    signals.push_back({"Distance [m]", "travelled", navigator_.anchoring().travelled(), Color::kBlue});
    signals.push_back({"Distance [m]", "left", navigator_.pilot().route().remaining(), Color::kGreen});
    return signals;
  }

  void draw(Scene& scene) const override {
    const PlanarPose& plan_from_grid = settings_.map->plan.map_from_grid;
    const double time = simulator_.time();
    scene.layers = settings_.scenery;
    const auto& maps = map_layers_.at(time, finished(), [&] {
      return std::vector{costmap_layer(navigator_, plan_from_grid),
                         device_map_layer(navigator_, plan_from_grid, depth_.map_since(time - 20))};
    });
    const auto& plans = plan_layers_.at(time, finished(), [&] {
      return std::vector{planned_path_layer(navigator_, plan_from_grid), arcs_layer(navigator_, true),
                         arcs_layer(navigator_, false)};
    });
    scene.layers.insert(scene.layers.end(), maps.begin(), maps.end());
    scene.layers.insert(scene.layers.end(), plans.begin(), plans.end());
    scene.layers.insert(scene.layers.end(), {true_path_.layer(), estimated_path_.layer()});
    for (const Vector2& anchor : navigator_.anchoring().anchors()) {
      scene.marks.push_back({"anchors", Mark::Kind::kSpot,
                             to_pose(plan_from_grid * PlanarPose{anchor.x(), anchor.y(), 0}),
                             Color::kVermilion});
    }
    scene.marks.push_back({settings_.start_error.isZero() ? "start" : "rough start", Mark::Kind::kPin,
                           to_pose(settings_.rough_start()), Color::kGrey});
    scene.marks.push_back(
        {"goal", Mark::Kind::kPin, to_pose({settings_.goal[0], settings_.goal[1], 0}), Color::kGreen});
    scene.marks.push_back(
        {"estimate", Mark::Kind::kFootprint, to_pose(navigator_.plan_from_foot()), Color::kBlue});
    scene.status = status();
  }

  [[nodiscard]] double expected_duration() const override {
    return simulator_.time() +
           (finished() ? 0
                       : 2 + navigator_.pilot().route().remaining() / settings_.testbed.simulator.base.speed);
  }

  [[nodiscard]] std::vector<std::string> warnings() const override { return navigator_.warnings(); }

  [[nodiscard]] OutputFiles exports() const override {
    Trajectory truth;
    Trajectory estimate;
    for (const auto& [real, believed] : poses_) {
      const double time = (truth.size() + 1) / settings_.testbed.simulator.rate;
      truth.push_back({time, to_pose(real)});
      estimate.push_back({time, to_pose(believed)});
    }
    return {{"truth.tum", format_poses(truth)}, {"estimate.tum", format_poses(estimate)}};
  }

 private:
  void score() {
    const auto& [truth, estimate] =
        poses_.emplace_back(to_planar(simulator_.true_world_from_foot()), navigator_.plan_from_foot());
    error_ = (truth.position() - estimate.position()).norm();
    squared_errors_ += square(error_);
    true_path_.add(truth.position());
    estimated_path_.add(estimate.position());
    // Contacts less than half a second apart are one collision.
    if (simulator_.touches_wall() && simulator_.time() - std::exchange(touched_at_, simulator_.time()) > 0.5)
      ++collisions_;
  }

  [[nodiscard]] double goal_error() const {
    return (simulator_.true_world_from_foot().translation.head<2>() - settings_.goal_point()).norm();
  }
  [[nodiscard]] bool reached() const {
    return navigator_.pilot().status() == Pilot::Status::kArrived && goal_error() <= settings_.goal_tolerance;
  }

  [[nodiscard]] std::string status() const {
    const Pilot& pilot = navigator_.pilot();
    if (pilot.status() == Pilot::Status::kGaveUp) return pilot.reason();
    if (pilot.status() == Pilot::Status::kArrived) {
      return fmt::format("{} {:.2f} m from the goal.",
                         reached() ? "Arrived," : "The robot believes that it has arrived, but is",
                         goal_error());
    }
    if (finished())
      return fmt::format("The goal was not reached within the time limit of {:g} s.", settings_.time_limit);
    if (pilot.status() == Pilot::Status::kRecovering) return "Backing off, to try again.";
    return pilot.route().path().empty() ? "Aligning the device's map to the plan."
                                        : fmt::format("{:.1f} m to go.", pilot.route().remaining());
  }

  const NavigationSettings& settings_;
  const RobotModel& robot_;
  Simulator simulator_;
  DepthSensor depth_;
  Localizer localizer_;
  Navigator navigator_;
  BaseVelocity command_;
  std::vector<std::pair<PlanarPose, PlanarPose>> poses_;  ///< True and estimated, for each tick.
  double error_ = 0;
  double squared_errors_ = 0;
  int collisions_ = 0;
  double touched_at_ = -1;
  GrowingPath true_path_{"true path", Color::kBlack};
  GrowingPath estimated_path_{"estimate", Color::kBlue};
  mutable SlowLayers map_layers_{0.5};
  mutable SlowLayers plan_layers_{0.095};
};

class NavigationSetup : public Setup {
 public:
  void describe(Schema& schema) override { settings_.describe(schema); }
  void prepare(const std::filesystem::path& folder) override { settings_.prepare(folder); }
  [[nodiscard]] const RobotModel& robot() const override { return settings_.testbed.robot; }
  [[nodiscard]] std::vector<Metric> metrics() const override {
    return {{.name = "reached", .is_success = true},
            {"collisions"},
            {"localization_rms_m"},
            {"goal_error_m"},
            {"time_s"}};
  }

  [[nodiscard]] Story story() const override {
    return {{"Localization error", "Distance", "Command"}, "localization_rms_m"};
  }

  [[nodiscard]] Stage stage() const override {
    Stage stage = stage_over(settings_.map->plan);
    stage.handles = {{"start_error", "Set rough pose", true, settings_.true_start()}, {"goal", "Set goal"}};
    return stage;
  }

  [[nodiscard]] std::vector<Revision> revisions() const override {
    return {revision_of(calibration_methods().at("best")),
            revision_of(corrections().at("best")),
            {"navigation", 2}};
  }

  [[nodiscard]] std::unique_ptr<Experiment> start(TrialId trial) const override {
    return std::make_unique<NavigationExperiment>(settings_, trial);
  }

 private:
  NavigationSettings settings_;
};

}  // namespace

std::unique_ptr<Setup> make_navigation() { return std::make_unique<NavigationSetup>(); }

}  // namespace plumbline
