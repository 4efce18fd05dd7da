#include "calibration_setup.hpp"

#include <fmt/format.h>

#include "engine/clipping.hpp"
#include "engine/run_bag.hpp"
#include "geometry/rotation.hpp"
#include "mount_score.hpp"

namespace plumbline {
namespace {

class CalibrationExperiment : public Experiment, public ShapesBag {
 public:
  CalibrationExperiment(const CalibrationSetup& setup, std::shared_ptr<const Testbed> testbed, TrialId trial)
      : setup_(setup), testbed_(std::move(testbed)), recorder_(setup.recorder(*testbed_, trial)) {}

  void step() override { recorder_.step(); }
  [[nodiscard]] bool finished() const override { return recorder_.motion().finished(); }
  [[nodiscard]] const Simulator& simulator() const override { return recorder_.simulator(); }

  [[nodiscard]] Outcome outcome() const override {
    return mount_outcome(summary(), simulator().true_head_from_device());
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    std::vector<Signal> signals = mount_signals(summary(), simulator().true_head_from_device());
    add_joint_signals(setup_.robot(), simulator(), signals);
    return signals;
  }

  void draw(Scene& scene) const override {
    scene.status = fmt::format("{} of {} stops read. ", recorder_.data().map_from_device.size(),
                               recorder_.motion().stops());
    draw_mount(summary(), simulator().true_head_from_device(), scene);
  }

  [[nodiscard]] double expected_duration() const override { return recorder_.motion().expected_duration(); }

  [[nodiscard]] BagExtras bag_contents() const override {
    BagExtras contents;
    for (const StampedPose& stop : recorder_.data().map_from_device) contents.stops.push_back(stop.time);
    return contents;
  }

  [[nodiscard]] OutputFiles exports() const override {
    return calibration_files(recorder_.data(), summary(),
                             mount_estimates(summary(), simulator().true_head_from_device()));
  }

 private:
  /// The calibration from the stops so far, solved only when someone asks.
  const CalibrationSummary& summary() const {
    if (solved_stops_ != recorder_.data().map_from_device.size()) {
      solved_stops_ = recorder_.data().map_from_device.size();
      summary_ = setup_.solve(recorder_.data());
    }
    return summary_;
  }

  const CalibrationSetup& setup_;
  std::shared_ptr<const Testbed> testbed_;
  CalibrationRecorder recorder_;
  mutable size_t solved_stops_ = 0;
  mutable CalibrationSummary summary_;
};

}  // namespace

void CalibrationSetup::describe(Schema& schema) {
  describe_method(schema, method_);
  schema.integer("floor_readings", floor_readings_, {0, 1000}, "Floor readings at each stop.");
  schema.flag("use_floor", use_floor_,
              "Whether the estimator gets them; a head that turns two ways needs none.");
  describe_motion(schema);
  schema.number("motion.joint_speed", joint_speed_, {0.05, 10}, "rad/s",
                "Speed of the joints between stops.");
  schema.number("motion.settle_time", settle_time_, {0, 60}, "s", "Rest before each reading.");
  testbed_.describe_sensor_wait(schema);
  testbed_.describe(schema);
}

void CalibrationSetup::prepare(const std::filesystem::path& folder) {
  testbed_.prepare(folder);
  calibrator_ = calibration_methods().at(method_).calibrator;
  routine_ = make_routine();
  routine_.stops.joint_speed = joint_speed_;
  routine_.stops.settle_time = settle_time_;
  routine_.floor_readings = use_floor_ ? floor_readings_ : 0;
  testbed_.check_sensor_wait(settle_time_);
  for (int i = 0; i < routine_.stops.start.size(); ++i) {
    const auto moves_it = [&](const Move& move) { return move.joints[i] != routine_.stops.start[i]; };
    if (std::ranges::any_of(routine_.stops.moves, moves_it))
      warn_beyond_speed(testbed_.warnings, "'motion.joint_speed'", robot().chain_joint(i), joint_speed_);
  }
}

std::vector<Metric> CalibrationSetup::metrics() const { return mount_metrics(); }

std::vector<double> CalibrationSetup::bounds() const {
  std::vector<Pose> stops{testbed_.robot.foot_from_head(routine_.stops.start)};
  PlanarPose foot;
  for (const Move& move : routine_.stops.moves) {
    foot = advance(foot, move.velocity.forward * move.duration, move.velocity.turn * move.duration);
    stops.push_back(to_pose(foot) * testbed_.robot.foot_from_head(move.joints));
  }
  // The bound varies smoothly with the mount, so this many draws give its mean to a few percent.
  constexpr std::uint32_t kMounts = 100;
  const std::uint32_t mounts = testbed_.draws_mount() ? kMounts : 1;
  Vector3 sum = Vector3::Zero();
  for (std::uint32_t trial = 0; trial < mounts; ++trial) {
    const auto error = predict_error(stops, testbed_.for_trial({.trial = trial})->mount(),
                                     device_noise(testbed_), routine_.floor_readings);
    if (!error) return {};
    sum += Vector3(error->position, error->x_axis, error->y_axis);
  }
  return {sum[0] / mounts, sum[1] / mounts, sum[2] / mounts, NAN};
}

std::unique_ptr<Experiment> CalibrationSetup::start(TrialId trial) const {
  return std::make_unique<CalibrationExperiment>(*this, testbed_.for_trial(trial), trial);
}

}  // namespace plumbline
