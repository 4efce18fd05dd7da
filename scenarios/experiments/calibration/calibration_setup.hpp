#pragma once

#include "calibration_routine.hpp"
#include "engine/estimators.hpp"

namespace plumbline {

/// What the calibration experiments share: each supplies its own routine.
class CalibrationSetup : public Setup {
 public:
  void describe(Schema& schema) override;
  void prepare(const std::filesystem::path& folder) override;
  [[nodiscard]] const RobotModel& robot() const override { return testbed_.robot; }
  [[nodiscard]] std::vector<Metric> metrics() const override;
  [[nodiscard]] std::vector<double> bounds() const override;
  [[nodiscard]] std::vector<Revision> revisions() const override {
    return {revision_of(calibration_methods().at(method_))};
  }
  [[nodiscard]] std::unique_ptr<Experiment> start(TrialId trial) const override;

  /// What the robot measures in one trial.
  [[nodiscard]] CalibrationData measure(TrialId trial) const {
    return recorder(*testbed_.for_trial(trial), trial).finish();
  }
  /// By the scenario's method.
  [[nodiscard]] CalibrationSummary solve(const CalibrationData& data) const {
    return calibrator_->solve(data, kSimulatedAtRest);
  }
  /// `testbed` is that trial's, and must outlive the recorder.
  [[nodiscard]] CalibrationRecorder recorder(const Testbed& testbed, TrialId trial) const {
    return {testbed, routine_.stops.play(testbed), routine_.floor_readings, trial};
  }
  /// With the mount that the keys give, whatever its spread.
  [[nodiscard]] CalibrationRecorder recorder(TrialId trial) const { return recorder(testbed_, trial); }

 protected:
  virtual void describe_motion(Schema& schema) = 0;
  /// It adds to the testbed's warnings if it clips a key.
  [[nodiscard]] virtual Routine make_routine() = 0;

  Testbed testbed_;
  std::string method_ = "paper";
  int floor_readings_ = 1;
  bool use_floor_ = true;

 private:
  double joint_speed_ = Stops{}.joint_speed;
  double settle_time_ = Stops{}.settle_time;
  Routine routine_;
  std::shared_ptr<const Calibrator> calibrator_;
};

}  // namespace plumbline
