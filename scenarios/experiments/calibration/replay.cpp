#include "engine/motion/replay.hpp"

#include "engine/estimators.hpp"
#include "stream_experiment.hpp"

namespace plumbline {
namespace {

/// Calibration from a recorded motion.
class ReplaySetup : public Setup {
 public:
  ReplaySetup() {
    keys_.use_floor = false;  // A recording's z = 0 need not be a floor.
    keys_.testbed.robot_name = "";
    keys_.testbed.simulator.noise.joint_angle = 0;
  }

  void describe(Schema& schema) override {
    describe_method(schema, method_);
    keys_.describe(schema);
    motion_.describe(schema);
    keys_.testbed.describe(schema,
                           "Empty for a body that follows the poses; or pepper, rover or a URDF file.");
  }

  void prepare(const std::filesystem::path& folder) override {
    // The motion overrules the plant and the base's limits, but the keys keep what the user wrote.
    settings_ = keys_;
    motion_.prepare(settings_.testbed, folder);
    keys_.testbed.robot_name = settings_.testbed.robot_name;
    keys_.testbed.warnings = settings_.testbed.warnings;
    settings_.calibrator = calibration_methods().at(method_).calibrator;
    settings_.height_may_be_held = motion_.on_wheels();
    settings_.path = path_layer();
  }

  [[nodiscard]] const RobotModel& robot() const override { return settings_.testbed.robot; }
  [[nodiscard]] std::vector<Metric> metrics() const override { return stream_metrics(); }
  [[nodiscard]] std::vector<Revision> revisions() const override {
    std::vector<Revision> used{revision_of(calibration_methods().at(method_))};
    used.insert(used.end(), motion_.revisions().begin(), motion_.revisions().end());
    return used;
  }
  [[nodiscard]] std::unique_ptr<Experiment> start(TrialId trial) const override {
    return start_stream(settings_, motion_.play(), trial);
  }

 private:
  [[nodiscard]] SharedLayer path_layer() const {
    constexpr size_t kMostPoints = 5000;
    const std::vector<Vector3> path = motion_.head_path(robot());
    Layer layer{.name = "recorded path", .kind = Layer::Kind::kPath, .color = Color::kOrange};
    for (size_t i = 0; i < path.size(); i += 1 + path.size() / kMostPoints)
      layer.add(path[i].head<2>(), path[i].z());
    return std::make_shared<const Layer>(std::move(layer));
  }

  StreamSettings keys_;
  StreamSettings settings_;
  std::string method_ = "best";
  Replay motion_;
};

}  // namespace

std::unique_ptr<Setup> make_replay() { return std::make_unique<ReplaySetup>(); }

}  // namespace plumbline
