#pragma once

#include "calibration_routine.hpp"

namespace plumbline {

/// What the calibration experiments share: each supplies its own routine.
class CalibrationSetup : public Setup {
 public:
  void describe(Schema& schema) override;
  void prepare(const std::filesystem::path& folder) override;
  [[nodiscard]] const RobotModel& robot() const override { return testbed_.robot; }
  [[nodiscard]] std::vector<std::string> metric_names() const override;
  [[nodiscard]] std::vector<double> bounds() const override;
  [[nodiscard]] std::unique_ptr<Experiment> start(TrialId trial) const override;

  /// What the robot measures in one trial.
  [[nodiscard]] CalibrationData measure(TrialId trial) const {
    return run_routine(testbed_, routine_, trial);
  }
  [[nodiscard]] CalibrationOptions options() const;

 protected:
  virtual void describe_motion(Schema& schema) = 0;
  [[nodiscard]] virtual Routine make_routine() const = 0;

  enum class Method { kPaper, kBest };

  Testbed testbed_;
  Method method_ = Method::kPaper;
  int floor_readings_ = 1;
  bool use_floor_ = true;

 private:
  double joint_speed_ = Routine{}.joint_speed;
  double settle_time_ = Routine{}.settle_time;
  Routine routine_;
};

}  // namespace plumbline
