#include "stops.hpp"

#include <utility>

namespace plumbline {
namespace {

/// s at a stop without a reading, after which a device is taken to be dead.
constexpr double kLongestWait = 120;

class StopsMotion : public WaitingMotion {
 public:
  StopsMotion(const Stops& stops, const Testbed& testbed)
      : stops_(stops),
        testbed_(testbed),
        targets_(stops.start),
        at_rest_from_(testbed.ticks(stops.settle_time)) {}

  [[nodiscard]] JointVector first_joints() const override { return stops_.start; }

  MotionCommand next() override {
    if (elapsed_ > at_rest_from_ && elapsed_ > at_rest_from_ + testbed_.ticks(kLongestWait))
      throw std::runtime_error("The device stayed silent for two minutes at a stop.");
    if (elapsed_ < joints_until_) targets_ += joint_step_;
    return {targets_, elapsed_++ < drive_until_ ? velocity_ : BaseVelocity{}};
  }

  std::int64_t skip_wait() override {
    if (elapsed_ < joints_until_ || elapsed_ < drive_until_) return 0;
    const std::int64_t ticks = std::max<std::int64_t>(0, at_rest_from_ - 1 - elapsed_);
    elapsed_ += ticks;
    return ticks;
  }

  [[nodiscard]] bool finished() const override { return stop_ >= stops(); }

  [[nodiscard]] double expected_duration() const override {
    double total = stops_.settle_time;
    const JointVector* from = &stops_.start;
    for (const Move& move : stops_.moves) total += time_to_rest(*std::exchange(from, &move.joints), move);
    return total;
  }

  [[nodiscard]] size_t stops() const override { return stops_.moves.size() + 1; }
  [[nodiscard]] bool wants_reading() const override { return elapsed_ >= at_rest_from_; }

  void move_on() override {
    if (++stop_ >= stops()) return;
    const Move& move = stops_.moves[stop_ - 1];
    elapsed_ = 0;
    velocity_ = move.velocity;
    joints_until_ = std::max<std::int64_t>(1, testbed_.ticks(joint_time(targets_, move)));
    joint_step_ = (move.joints - targets_) / joints_until_;
    drive_until_ = testbed_.ticks(move.duration);
    at_rest_from_ = testbed_.ticks(time_to_rest(targets_, move));
  }

 private:
  [[nodiscard]] double joint_time(const JointVector& from, const Move& move) const {
    double longest = 0;
    for (int i = 0; i < from.size(); ++i) {
      longest = std::max(longest, std::abs(move.joints[i] - from[i]) /
                                      std::min(stops_.joint_speed, testbed_.robot.chain_joint(i).max_speed));
    }
    return longest;
  }

  /// From the start of a move to the reading after it.
  [[nodiscard]] double time_to_rest(const JointVector& from, const Move& move) const {
    const BaseLimits& base = testbed_.simulator.base;
    const NoiseSettings& noise = testbed_.simulator.noise;
    const double braking = std::max(std::abs(move.velocity.forward) / base.acceleration,
                                    std::abs(move.velocity.turn) / base.turn_acceleration);
    // A reading at rest waits until late sensors have caught up. Only a simulation can know when that is.
    const double sensor_delay = testbed_.sensor_wait.value_or(
        std::max(noise.joint_lag + 5 * (noise.joint_jitter + noise.joint_filter), noise.device_latency));
    return std::max(joint_time(from, move), move.duration + braking) + stops_.settle_time + sensor_delay;
  }

  const Stops& stops_;
  const Testbed& testbed_;
  size_t stop_ = 0;  ///< The one being approached.
  JointVector targets_;
  JointVector joint_step_;
  BaseVelocity velocity_;
  std::int64_t elapsed_ = 0;  ///< Ticks since the last stop, as are the three below.
  std::int64_t joints_until_ = 0;
  std::int64_t drive_until_ = 0;
  std::int64_t at_rest_from_ = 0;
};

}  // namespace

Stops Stops::at(const std::vector<JointVector>& poses) {
  Stops stops{.start = poses.front()};
  for (size_t i = 1; i < poses.size(); ++i) stops.moves.push_back({poses[i]});
  return stops;
}

Stops Stops::at(const RobotModel& robot, const std::vector<int>& joints,
                const std::vector<double>& positions) {
  std::vector<JointVector> poses(positions.size() / joints.size(), robot.rest_joints());
  for (size_t i = 0; i < positions.size(); ++i) {
    const int index = joints[i % joints.size()];
    poses[i / joints.size()][index] =
        std::clamp(positions[i], robot.chain_joint(index).lower, robot.chain_joint(index).upper);
  }
  return at(poses);
}

std::unique_ptr<Motion> Stops::play(const Testbed& testbed) const {
  return std::make_unique<StopsMotion>(*this, testbed);
}

}  // namespace plumbline
