#include <span>
#include <string>
#include <utility>

#include "plant_recordings.hpp"
#include "world_key.hpp"

namespace plumbline {
namespace {

/// Replays while some recording of its world has had the same commands. At the first that none has had, it
/// builds the Bullet world, repeats the past in it and goes on there, recording for later plants. So it never
/// takes more steps of physics than a Bullet plant would.
class RecordedPlant final : public Plant {
 public:
  RecordedPlant(const PlantSettings& settings, const RobotModel& robot, const SimulatorStart& start,
                std::string world)
      : Plant(robot, start),
        settings_(settings),
        robot_(robot),
        start_(start),
        world_(std::move(world)),
        replayed_(store_.find(world_)) {
    if (!replayed_) start_physics();
  }

  RecordedPlant(const RecordedPlant&) = delete;
  ~RecordedPlant() override {
    if (draft_) store_.add(std::move(draft_));
  }

  void step(const JointVector& joint_targets, BaseTwist wheels) override {
    if (can_replay(joint_targets, wheels))
      replay(1);
    else
      simulate(joint_targets, wheels);
  }

  void hold(const JointVector& joint_targets, std::int64_t ticks) override {
    while (ticks > 0 && can_replay(joint_targets, {})) {
      const size_t recorded = std::min<size_t>(ticks, 1 + replayed_->ticks[tick_].repeats);
      replay(recorded);
      ticks -= static_cast<std::int64_t>(recorded);
    }
    for (; ticks > 0; --ticks) simulate(joint_targets, {});
  }

  [[nodiscard]] PlantState state() const override {
    if (physics_) return physics_->state();
    return tick_ == 0 ? replayed_->start : replayed_->ticks[tick_ - 1].state;
  }

 private:
  [[nodiscard]] std::span<const RecordedTick> past() const {
    return std::span(replayed_->ticks).first(tick_);
  }

  /// Changes to another recording if that one goes on with this command.
  bool can_replay(const JointVector& joint_targets, const BaseTwist& wheels) {
    if (physics_) return false;
    if (tick_ < replayed_->ticks.size() && replayed_->ticks[tick_].was_asked(joint_targets, wheels))
      return true;
    auto other = store_.find(world_, past(), joint_targets, wheels);
    if (!other) return false;
    replayed_ = std::move(other);
    return true;
  }

  void replay(size_t ticks) {
    tick_ += ticks;
    joints_ = replayed_->ticks[tick_ - 1].joints;
  }

  void start_physics() {
    auto physics = make_bullet_plant(settings_, robot_, start_);
    auto draft = std::make_shared<PlantRecording>(PlantRecording{world_, physics->state()});
    longest_draft_ = store_.limits().ticks;
    if (replayed_) {
      for (const RecordedTick& tick : past()) {
        physics->step(tick.joint_targets, tick.wheels);
        draft->ticks.push_back(tick);
      }
    }
    physics_ = std::move(physics);
    draft_ = std::move(draft);
    replayed_.reset();
  }

  void simulate(const JointVector& joint_targets, BaseTwist wheels) {
    if (!physics_) start_physics();
    physics_->step(joint_targets, wheels);
    // Only a draft without gaps grows.
    const bool follows_on = tick_ == draft_->ticks.size();
    ++tick_;
    if (follows_on && tick_ <= longest_draft_)
      draft_->ticks.push_back({joint_targets, wheels, physics_->joints(), physics_->state()});
    joints_ = physics_->joints();
  }

  PlantRecordings& store_ = PlantRecordings::shared();
  PlantSettings settings_;
  const RobotModel& robot_;
  SimulatorStart start_;
  std::string world_;
  size_t tick_ = 0;
  std::shared_ptr<const PlantRecording> replayed_;  ///< Until the two below take over.
  std::unique_ptr<Plant> physics_;
  std::shared_ptr<PlantRecording> draft_;
  size_t longest_draft_ = 0;  ///< Ticks.
};

}  // namespace

std::unique_ptr<Plant> make_recorded_plant(const PlantSettings& settings, const RobotModel& robot,
                                           const SimulatorStart& start) {
  std::string world = world_key(settings, robot, start);
  if (world.empty()) return make_bullet_plant(settings, robot, start);
  return std::make_unique<RecordedPlant>(settings, robot, start, std::move(world));
}

}  // namespace plumbline
