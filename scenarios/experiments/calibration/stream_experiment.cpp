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
    return mount_outcome(summary(), simulator_.true_head_from_device(), {std::abs(offset_error())});
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    std::vector<Signal> signals = mount_signals(summary(), simulator_.true_head_from_device());
    signals.push_back({"Clock offset error [ms]", "offset", 1000 * offset_error(), Color::kBlue});
    add_joint_signals(robot_, simulator_, signals);
    return signals;
  }

  void draw(Scene& scene) const override {
    const CalibrationSummary& result = summary();
    scene.status = solved_at_ > 0 ? fmt::format("Calibrated from the first {:.0f} s. ", solved_at_) : "";
    draw_mount(result, simulator_.true_head_from_device(), scene);
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    const auto& calibration = summary().calibration;
    // With an undetermined direction, the warning is the trial's failure.
    return calibration && calibration->unobservable.empty() ? calibration->warnings
                                                            : std::vector<std::string>();
  }

  [[nodiscard]] BagContents bag_contents() const override { return {.clock_offset = settings_.clock_offset}; }

  [[nodiscard]] OutputFiles exports() const override { return calibration_files(data_, summary()); }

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

std::vector<Metric> stream_metrics() { return mount_metrics({{"time_offset_error_s"}}); }

std::unique_ptr<Experiment> start_stream(const StreamSettings& settings, std::unique_ptr<Motion> motion,
                                         TrialId trial) {
  return std::make_unique<StreamExperiment>(settings, std::move(motion), trial);
}

}  // namespace plumbline
