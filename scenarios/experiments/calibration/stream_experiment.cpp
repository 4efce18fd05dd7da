#include "stream_experiment.hpp"

#include <fmt/format.h>

#include "engine/run_bag.hpp"
#include "mount_score.hpp"

namespace plumbline {
namespace {

/// How often a run that is watched or traced is solved on its way. Each costs as much as a whole trial's
/// solve.
constexpr int kInterimSolves = 12;

class StreamExperiment : public Experiment, public ShapesBag {
 public:
  StreamExperiment(const StreamSettings& settings, std::unique_ptr<Motion> motion, TrialId trial)
      : settings_(settings),
        robot_(settings.testbed.robot),
        motion_(std::move(motion)),
        first_joints_(motion_->first_joints()),
        simulator_(settings.testbed.for_trial(trial)->simulator, robot_, trial, {.joints = first_joints_}) {}

  void step() override {
    const MotionCommand command = motion_->next();
    simulator_.step(command.joints, command.base, command.sideways);
    joints_moved_ |= command.joints != first_joints_;
    base_moved_ |= command.base.forward != 0 || command.base.turn != 0 || command.sideways != 0;
    if (motion_->wants_reading()) motion_->move_on();
    if (simulator_.encoders_report()) {
      data_.world_from_head.push_back(
          {simulator_.time(), to_pose(simulator_.odometry()) * robot_.foot_from_head(simulator_.encoders())});
    }
    if (const auto device = simulator_.device_pose()) {
      const double stamp = device->time - settings_.clock_offset;
      data_.map_from_device.push_back({stamp, device->pose});
      if (!settings_.use_floor) return;
      data_.floor.push_back(simulator_.floor_reading());
      data_.floor.back().time = stamp;
    }
  }

  [[nodiscard]] bool finished() const override { return motion_->finished(); }
  [[nodiscard]] const Simulator& simulator() const override { return simulator_; }
  [[nodiscard]] double expected_duration() const override { return motion_->expected_duration(); }

  [[nodiscard]] Outcome outcome() const override {
    const Pose truth = simulator_.true_head_from_device();
    Outcome outcome = mount_outcome(scored(), truth, {std::abs(offset_error())});
    if (holds_height()) {
      const std::optional<bool> inside = inside_95_region(*summary().calibration, truth);
      outcome.metrics.back() = inside ? static_cast<double>(*inside) : NAN;
    }
    return outcome;
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    std::vector<Signal> signals = mount_signals(scored(), simulator_.true_head_from_device());
    signals.push_back({"Clock offset error [ms]", "offset", 1000 * offset_error(), Color::kBlue});
    add_joint_signals(robot_, simulator_, signals);
    return signals;
  }

  void draw(Scene& scene) const override {
    const CalibrationSummary result = scored();
    if (settings_.path) scene.layers.push_back(settings_.path);
    scene.status = solved_at_ > 0 ? fmt::format("Calibrated from the first {:.0f} s. ", solved_at_) : "";
    draw_mount(result, simulator_.true_head_from_device(), scene);
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    const auto& calibration = summary().calibration;
    if (holds_height())
      return {"Driving on a floor cannot determine the mount's height, so position_error_m leaves it out."};
    // With an undetermined direction, the warning is the trial's failure.
    return calibration && calibration->unobservable.empty() ? calibration->warnings
                                                            : std::vector<std::string>();
  }

  [[nodiscard]] BagExtras bag_contents() const override { return {.clock_offset = settings_.clock_offset}; }

  [[nodiscard]] OutputFiles exports() const override {
    std::vector<Estimate> estimates = mount_estimates(summary(), simulator_.true_head_from_device());
    if (const double error = offset_error(); !std::isnan(error)) {
      const Calibration& calibration = *summary().calibration;
      estimates.push_back({"clock offset", "s", calibration.time_offset - error, calibration.time_offset,
                           error, calibration.time_offset_sigma > 0 ? calibration.time_offset_sigma : NAN});
    }
    return calibration_files(data_, summary(), estimates);
  }

 private:
  /// The calibration from the recordings so far, solved only when someone asks and enough is new.
  const CalibrationSummary& summary() const {
    const double fresh = simulator_.time() - solved_at_;
    if (finished() ? fresh > 0 : fresh > expected_duration() / kInterimSolves - 1e-9) {
      solved_at_ = simulator_.time();
      summary_ = data_.world_from_head.size() < 2 || data_.map_from_device.size() < 2
                     ? CalibrationSummary{.failure = "The robot or the device reported under two poses."}
                     : settings_.calibrator->solve(data_, {.pairing = Pairing::kByTime});
    }
    return summary_;
  }

  /// Whether the one direction that the calibration leaves open is the height, and may be.
  [[nodiscard]] bool holds_height() const {
    constexpr double kUpright = 0.98;  // The cosine of 11 degrees.
    const auto& calibration = summary().calibration;
    if (!settings_.height_may_be_held || !calibration || calibration->unobservable.size() != 1) return false;
    const MountDirection& held = calibration->unobservable.front();
    const Vector3 in_foot = robot_.foot_from_head(first_joints_).rotation * held.direction;
    return held.kind == MountDirection::Kind::kTranslation && std::abs(in_foot.z()) > kUpright;
  }

  /// The summary, with a held height set right so that it adds no error.
  [[nodiscard]] CalibrationSummary scored() const {
    CalibrationSummary result = summary();
    if (!holds_height()) return result;
    Calibration& calibration = *result.calibration;
    const Vector3 up = calibration.unobservable.front().direction;
    Vector3& translation = calibration.head_from_device.translation;
    translation += up * up.dot(simulator_.true_head_from_device().translation - translation);
    Matrix6 level = Matrix6::Identity();
    level.topLeftCorner<3, 3>() -= up * up.transpose();
    calibration.covariance = level * calibration.covariance * level;
    calibration.unobservable.clear();
    return result;
  }

  /// NaN if the method gives no offset, or if there is no single true one.
  [[nodiscard]] double offset_error() const {
    const auto& calibration = summary().calibration;
    if (!calibration || (calibration->time_offset == 0 && calibration->time_offset_sigma == 0)) return NAN;
    // A late stream looks like one whose clock is ahead. The joints can be late, but the odometry never is.
    const NoiseSettings& noise = settings_.testbed.simulator.noise;
    const double robot_delay = joints_moved_ ? noise.joint_lag + noise.joint_filter : 0;
    if (robot_delay > 0 && base_moved_) return NAN;
    const double mean_drift = noise.clock_drift * solved_at_ / 2;
    return calibration->time_offset -
           (settings_.clock_offset + robot_delay - noise.device_latency + mean_drift);
  }

  const StreamSettings& settings_;
  const RobotModel& robot_;
  std::unique_ptr<Motion> motion_;
  JointVector first_joints_;
  Simulator simulator_;
  CalibrationData data_;
  bool joints_moved_ = false;
  bool base_moved_ = false;
  mutable double solved_at_ = 0;  ///< s
  mutable CalibrationSummary summary_;
};

}  // namespace

void StreamSettings::describe(Schema& schema) {
  schema.number("clock_offset", clock_offset, {-2e9, 2e9}, "s",
                "The robot's clock minus the device's. The estimator is not told.");
  schema.flag("use_floor", use_floor,
              "Whether the estimator gets a floor reading with each pose of the device.");
}

std::vector<Metric> stream_metrics() { return mount_metrics({{"time_offset_error_s"}}); }

std::unique_ptr<Experiment> start_stream(const StreamSettings& settings, std::unique_ptr<Motion> motion,
                                         TrialId trial) {
  return std::make_unique<StreamExperiment>(settings, std::move(motion), trial);
}

}  // namespace plumbline
