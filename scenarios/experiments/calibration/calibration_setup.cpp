#include "calibration_setup.hpp"

#include <fmt/format.h>

#include "geometry/rotation.hpp"
#include "io/recordings/calibration_file.hpp"
#include "io/recordings/recordings.hpp"

namespace plumbline {
namespace {

class CalibrationExperiment : public Experiment {
 public:
  CalibrationExperiment(const CalibrationSetup& setup, TrialId trial)
      : setup_(setup), recorder_(setup.recorder(trial)) {}

  void step() override { recorder_.step(); }
  [[nodiscard]] bool finished() const override { return recorder_.motion().finished(); }
  [[nodiscard]] const Simulator& simulator() const override { return recorder_.simulator(); }

  [[nodiscard]] Outcome outcome() const override {
    const CalibrationSummary& result = summary();
    if (!result.calibration) return {.failure = result.failure};
    // A held direction's error is as large as the mount happens to be, which measures nothing.
    if (!result.calibration->unobservable.empty()) return {.failure = result.calibration->warnings.front()};
    const Pose truth = simulator().true_head_from_device();
    const Pose& estimate = result.calibration->head_from_device;
    const auto axis_error = [&](const Vector3& axis) {
      return angle_between(truth.rotation * axis, estimate.rotation * axis);
    };
    return {{(truth.translation - estimate.translation).norm(), axis_error(Vector3::UnitX()),
             axis_error(Vector3::UnitY())}};
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    Vector6 error = Vector6::Constant(NAN);
    Vector6 bound = Vector6::Constant(NAN);
    if (const auto& calibration = summary().calibration; calibration && calibration->unobservable.empty()) {
      const Pose truth = simulator().true_head_from_device();
      error << truth.translation - calibration->head_from_device.translation,
          rotation_log(truth.rotation * calibration->head_from_device.rotation.conjugate());
      bound = 3 * calibration->covariance.diagonal().cwiseSqrt();
    }
    std::vector<Signal> signals;
    for (int i = 0; i < 6; ++i) {
      const char* panel =
          i < 3 ? "Position error, dashed 3 sigma [mm]" : "Rotation error, dashed 3 sigma [mrad]";
      const std::string axis(1, "xyz"[i % 3]);
      const Color color = kAxisColors[i % 3];
      signals.push_back({panel, axis, 1000 * error[i], color});
      signals.push_back({panel, axis + " +3 sigma", 1000 * bound[i], color, true});
      signals.push_back({panel, axis + " -3 sigma", -1000 * bound[i], color, true});
    }
    add_joint_signals(setup_.robot(), simulator(), signals);
    return signals;
  }

  void draw(Scene& scene) const override {
    scene.status = fmt::format("{} of {} stops read. ", recorder_.data().map_from_device.size(),
                               recorder_.motion().stops());
    const auto& calibration = summary().calibration;
    if (!calibration || !calibration->unobservable.empty()) {
      scene.status += "The motion does not determine the mount yet.";
      return;
    }
    // Errors of millimetres would not show at the robot's size.
    constexpr double kEnlarged = 5;
    const Pose truth = simulator().true_head_from_device();
    const Pose world_from_head = scene.world_from_device * truth.inverse();
    const Matrix3 axes = three_sigma_axes(calibration->covariance.topLeftCorner<3, 3>());
    scene.marks.push_back({"estimated mount", Mark::Kind::kAxes,
                           world_from_head * interpolate(truth, calibration->head_from_device, kEnlarged),
                           Color::kBlue, kEnlarged * (world_from_head.rotation * axes)});
    scene.status += "The estimate's error and its 3-sigma ellipsoid are drawn 5 times their size.";
  }

  [[nodiscard]] double expected_duration() const override { return recorder_.motion().expected_duration(); }

  [[nodiscard]] std::vector<std::string> warnings() const override { return setup_.warnings(); }

  [[nodiscard]] OutputFiles exports() const override {
    const CalibrationData& data = recorder_.data();
    OutputFiles files{{"robot.tum", format_poses(data.world_from_head)},
                      {"device.tum", format_poses(data.map_from_device)}};
    if (!data.floor.empty()) files.push_back({"floor.txt", format_floor_readings(data.floor)});
    if (summary().calibration)
      files.push_back({"calibration.json", calibration_json(*summary().calibration)});
    return files;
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
}

std::vector<std::string> CalibrationSetup::warnings() const {
  const NoiseSettings& noise = testbed_.simulator.noise;
  const double delay = std::max(noise.joint_lag + noise.joint_filter, noise.device_latency);
  if (!testbed_.sensor_wait || *testbed_.sensor_wait + settle_time_ >= delay) return {};
  return {
      fmt::format("A sensor is {:g} s late, so each stop is read before it has caught up. Raise "
                  "'sensor_wait', or set it to auto.",
                  delay)};
}

std::vector<Metric> CalibrationSetup::metrics() const {
  return {{"position_error_m"}, {"x_axis_error_rad"}, {"y_axis_error_rad"}};
}

std::vector<double> CalibrationSetup::bounds() const {
  std::vector<Pose> stops{testbed_.robot.foot_from_head(routine_.stops.start)};
  PlanarPose foot;
  for (const Move& move : routine_.stops.moves) {
    foot = advance(foot, move.velocity.forward * move.duration, move.velocity.turn * move.duration);
    stops.push_back(to_pose(foot) * testbed_.robot.foot_from_head(move.joints));
  }
  const auto error = predict_error(stops, testbed_.mount(), device_noise(testbed_), routine_.floor_readings);
  if (!error) return {};
  return {error->position, error->x_axis, error->y_axis};
}

std::unique_ptr<Experiment> CalibrationSetup::start(TrialId trial) const {
  return std::make_unique<CalibrationExperiment>(*this, trial);
}

}  // namespace plumbline
