#include "engine/estimators.hpp"
#include "engine/motion/irregular.hpp"
#include "stream_experiment.hpp"

namespace plumbline {
namespace {

/// Calibration from a continuous, irregular motion.
class StreamSetup : public Setup {
 public:
  void describe(Schema& schema) override {
    describe_method(schema, method_);
    schema.number("duration", duration_, {1, 3600}, "s", "Length of the recording.");
    settings_.describe(schema);
    motion_.describe(schema);
    settings_.testbed.describe(schema);
  }

  void prepare(const std::filesystem::path& folder) override {
    settings_.testbed.prepare(folder);
    settings_.calibrator = calibration_methods().at(method_).calibrator;
    motion_.prepare(settings_.testbed);
  }

  [[nodiscard]] const RobotModel& robot() const override { return settings_.testbed.robot; }
  [[nodiscard]] std::vector<Metric> metrics() const override { return stream_metrics(); }
  [[nodiscard]] std::vector<Revision> revisions() const override {
    return {revision_of(calibration_methods().at(method_))};
  }
  [[nodiscard]] std::unique_ptr<Experiment> start(TrialId trial) const override {
    return start_stream(settings_, motion_.play(settings_.testbed, duration_), trial);
  }

 private:
  StreamSettings settings_;
  std::string method_ = "best";
  double duration_ = 60;
  Irregular motion_;
};

}  // namespace

std::unique_ptr<Setup> make_stream() { return std::make_unique<StreamSetup>(); }

}  // namespace plumbline
