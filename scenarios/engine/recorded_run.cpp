#include "recorded_run.hpp"

#include <fmt/format.h>

#include "io/recordings/calibration_file.hpp"
#include "io/recordings/recordings.hpp"
#include "run_bag.hpp"

namespace plumbline {
namespace {

/// Logs the sensors in the forms that `calibrate` and `localize` read.
class SensorLog {
 public:
  SensorLog(const RobotModel& robot, const Simulator& simulator)
      : robot_(robot), mount_(simulator.true_head_from_device()) {}

  void add(const Simulator& simulator) {
    const double time = simulator.time();
    odometry_.push_back({time, to_pose(simulator.odometry())});
    if (simulator.encoders_report()) {
      joints_.push_back({time, simulator.encoders()});
      head_.push_back({time, robot_.foot_from_head(joints_.back().joints)});
      world_from_head_.push_back({time, odometry_.back().pose * head_.back().pose});
    }
    truth_.push_back({time, simulator.true_map_from_world() * simulator.true_world_from_foot()});
    if (const auto device = simulator.device_pose()) {
      device_.push_back(*device);
      floor_.push_back(simulator.floor_reading());
    }
  }

  [[nodiscard]] OutputFiles files() const {
    return {{"robot.tum", format_poses(world_from_head_)},
            {"device.tum", format_poses(device_)},
            {"floor.txt", format_floor_readings(floor_)},
            {"head.tum", format_poses(head_)},
            {"joints.csv", format_joint_log(robot_, joints_)},
            {"odometry.tum", format_poses(odometry_)},
            {"truth.tum", format_poses(truth_)},
            {"calibration.json", calibration_json({.head_from_device = mount_})}};
  }

 private:
  const RobotModel& robot_;
  Pose mount_;
  std::vector<StampedJoints> joints_;
  Trajectory head_;
  Trajectory odometry_;
  Trajectory world_from_head_;
  Trajectory truth_;
  Trajectory device_;
  std::vector<FloorReading> floor_;
};

}  // namespace

void Trace::add(double time, std::vector<Signal> now) {
  times.push_back(time);
  values.resize(now.size());
  for (size_t i = 0; i < now.size(); ++i) values[i].push_back(now[i].value);
  signals = std::move(now);
}

const std::vector<double>& Trace::of(std::string_view panel, std::string_view name) const {
  const auto found = std::ranges::find_if(
      signals, [&](const Signal& signal) { return signal.panel.starts_with(panel) && signal.name == name; });
  return values.at(found - signals.begin());
}

std::string Trace::to_csv() const {
  std::string text = "t";
  for (const Signal& signal : signals) text += "," + csv_text(signal.name + ": " + signal.panel);
  for (size_t row = 0; row < times.size(); ++row) {
    text += fmt::format("\n{:.3f}", times[row]);
    for (const auto& column : values)
      text += std::isnan(column[row]) ? "," : fmt::format(",{:.6g}", column[row]);
  }
  return text + "\n";
}

RecordedRun record_run(const Scenario& scenario, TrialId trial, Recording recording) {
  RecordedRun run;
  for (const KeyWarning& warning : scenario.schema().warnings()) run.warnings.push_back(warning.text);
  try {
    const auto experiment = scenario.setup().start(trial);
    SensorLog log(scenario.setup().robot(), experiment->simulator());
    RunBag bag(scenario.setup().robot(), experiment->simulator());
    while (!experiment->finished()) {
      experiment->step();
      if (recording == Recording::kEndOnly) continue;
      log.add(experiment->simulator());
      bag.add(experiment->simulator());
      run.trace.add(experiment->simulator().time(), experiment->signals());
    }
    run.outcome = outcome_of(*experiment);
    std::ranges::copy(run.outcome.warnings, std::back_inserter(run.warnings));
    run.scene = scene_of(*experiment);
    std::ranges::copy(experiment->warnings(), std::back_inserter(run.warnings));
    run.recordings = experiment->exports();
    if (recording == Recording::kEndOnly) return run;
    for (OutputFile& file : log.files()) {
      if (std::ranges::find(run.recordings, file.name, &OutputFile::name) == run.recordings.end())
        run.recordings.push_back(std::move(file));
    }
    const auto* shaper = dynamic_cast<const ShapesBag*>(experiment.get());
    run.recordings.push_back(
        {"run.mcap", bag.mcap(shaper != nullptr ? shaper->bag_contents() : BagExtras())});
  } catch (const std::runtime_error& error) {
    run.outcome = {.failure = error.what()};
  }
  return run;
}

}  // namespace plumbline
