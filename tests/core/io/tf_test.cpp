#include "io/bags/bag_laser_log.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

/// Seconds from the start of the recording.
std::int64_t at(double seconds) { return 1'700'000'000'000'000'000 + std::llround(seconds * 1e9); }
Pose planar(double x, double y = 0, double yaw = 0) { return to_pose({x, y, yaw}); }

/// ROS 1 messages in memory.
class MadeBag : public Bag {
 public:
  MadeBag() : Bag("made.bag") {}

  void read(std::span<const size_t> wanted, const MessageVisitor& visit) override {
    for (const auto& [topic, logged, bytes] : messages_)
      if (std::ranges::count(wanted, topic) > 0) visit({topic, logged, std::as_bytes(std::span(bytes))});
  }

  /// It is recorded at `time`, and stamped `ahead` seconds later, or zero if that is NaN.
  void tf(const std::string& parent, const std::string& child, double time, const Pose& pose,
          double ahead = 0, const std::string& topic = "/tf") {
    start(topic, "tf2_msgs/TFMessage", time);
    put<std::uint32_t>(1);
    header(time + ahead, parent);
    put(child, pose);
  }
  void fixed(const std::string& parent, const std::string& child, const Pose& pose, double time = 0) {
    tf(parent, child, time, pose, NAN, "/tf_static");
  }
  /// At 1 m/s along x, and 10 Hz.
  void drive(const std::string& parent, const std::string& child, double from, double to, double ahead = 0,
             const std::string& topic = "/tf") {
    for (int i = 0; from + 0.1 * i < to + 1e-6; ++i)
      tf(parent, child, from + 0.1 * i, planar(from + 0.1 * i), ahead, topic);
  }
  void odometry(const std::string& topic, double time, const Pose& pose) {
    start(topic, "nav_msgs/Odometry", time);
    header(time, "odom");
    put("base", pose);
    for (int i = 0; i < 36 + 6 + 36; ++i) put(0.0);
  }
  void scan(const std::string& topic, double time, const std::vector<float>& ranges, double ahead = 0) {
    start(topic, "sensor_msgs/LaserScan", time);
    header(time + ahead, "laser");
    for (const float value : {-1.F, 1.F, 0.5F, 0.F, 0.F, 0.1F, 20.F}) put(value);
    put<std::uint32_t>(ranges.size());
    for (const float range : ranges) put(range);
    put<std::uint32_t>(0);
  }

 private:
  void start(const std::string& topic, const std::string& type, double time) {
    messages_.emplace_back(add_topic(topic, type, MessageEncoding::kRos1), at(time), "");
  }
  template <class Number>
  void put(Number value) {
    std::get<2>(messages_.back()).append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void put_text(const std::string& text) {
    put<std::uint32_t>(text.size());
    std::get<2>(messages_.back()) += text;
  }
  void put(const std::string& child, const Pose& pose) {
    put_text(child);
    for (const double value : pose.translation) put(value);
    for (const double value : pose.rotation.coeffs()) put(value);
  }
  void header(double time, const std::string& frame) {
    const std::int64_t stamp = std::isnan(time) ? 0 : at(time);
    for (const std::int64_t value : {std::int64_t{0}, stamp / 1'000'000'000, stamp % 1'000'000'000})
      put<std::uint32_t>(value);
    put_text(frame);
  }

  std::vector<std::tuple<size_t, std::int64_t, std::string>> messages_;
};

auto is_at(const Pose& pose) { return IsNearPose(pose, 1e-6, 1e-6); }
auto says(const std::string& words) { return Contains(HasSubstr(words)); }
auto refuses(const std::string& words) { return testing::ThrowsMessage<InputError>(HasSubstr(words)); }

TEST(TfTree, InterpolatesUpAndDownTheTreeAndNeverExtrapolates) {
  MadeBag bag;
  bag.drive("/odom", "base", 0, 2);
  bag.tf("base", "head", 0.55, planar(0, 0, 0));
  bag.tf("base", "head", 1.55, planar(0, 0, 1));
  bag.fixed("head", "camera", planar(0.2));
  bag.fixed("odom", "dock", planar(5, 1, 2));
  const TfTree tree(bag);
  const Pose expected = planar(5, 1, 2).inverse() * planar(0.82, 0, 0.27) * planar(0.2);
  EXPECT_THAT(tree.lookup("dock", "/camera", at(0.82)).value(), is_at(expected));
  EXPECT_THAT(tree.lookup("camera", "dock", at(0.82)).value(), is_at(expected.inverse()));
  EXPECT_FALSE(tree.lookup("dock", "camera", at(0.54)));
  EXPECT_FALSE(tree.lookup("dock", "camera", at(1.56)));
  EXPECT_EQ(tree.track("odom", "camera").poses.size(), 12);

  const PoseLog log = tree.track("odom", "base");
  EXPECT_EQ(log.poses.size(), 21);
  EXPECT_EQ(log.stamps_ns.back(), at(2));
  EXPECT_EQ(log.moving_frame, "base");
  EXPECT_THAT(log.warnings, IsEmpty());
}

TEST(TfTree, NamesTheNearestFrames) {
  MadeBag bag;
  bag.drive("odom", "base", 0, 1);
  bag.drive("base", "late", 5, 6);
  bag.fixed("world", "table", {});
  const TfTree tree(bag);
  EXPECT_THAT([&] { return tree.track("odom", "bsae"); }, refuses("Did you mean 'base'?"));
  EXPECT_THAT([&] { return tree.track("odom", "table"); }, refuses("is connected to 'world'"));
  EXPECT_THAT([&] { return tree.track("odom", "late"); }, refuses("never known at the same time"));
}

TEST(TfTree, KeepsRivalParentsAndNamespacesApart) {
  MadeBag bag;
  bag.drive("odom", "base", 0, 4);
  bag.drive("world", "base", 1, 2);
  bag.drive("map", "odom", 0, 4);
  bag.tf("map", "base", 1, planar(99));
  bag.drive("odom", "base", 10, 20, 0, "/other/tf");
  const TfTree tree(bag);
  EXPECT_EQ(tree.track("odom", "base").poses.size(), 41);
  EXPECT_EQ(tree.track("world", "base").poses.size(), 11);
  EXPECT_THAT(tree.track("odom", "base").warnings, says("two parents"));
  EXPECT_THAT(tree.lookup("map", "base", at(1)).value(), is_at(planar(2)));
  EXPECT_THAT(tree.track("map", "odom").warnings, IsEmpty());
  EXPECT_EQ(TfTree(bag, "/other/tf").track("odom", "base").poses.size(), 101);
}

TEST(TfTree, TakesTheLastStaticTransformAndWarnsOnlyOfAConflict) {
  MadeBag bag;
  for (const double time : {2, 0, 1}) {
    bag.fixed("base", "same", planar(1), time);
    bag.fixed("base", "other", planar(time), time);
  }
  const TfTree tree(bag);
  EXPECT_THAT(tree.lookup("same", "other", 0).value(), is_at(planar(1)));
  EXPECT_THAT(tree.warnings(), ElementsAre(HasSubstr("'other' is static, but its values conflict")));
}

TEST(TfTree, JoinsClocksButLeavesWhatIsDatedAhead) {
  for (const double ahead : {1.0, 8 * 86400.0}) {
    MadeBag bag;
    bag.drive("map", "odom", 0, 4, ahead);
    bag.drive("odom", "base", 0, 4);
    const TfTree tree(bag);
    EXPECT_THAT(tree.lookup("map", "base", at(3)).value(), is_at(planar(ahead == 1 ? 5 : 6)));
    EXPECT_EQ(testing::Value(tree.track("map", "base").warnings, says("another clock")), ahead > 1);
  }
}

TEST(TfTree, MendsStampsAndLeavesGapsOpen) {
  MadeBag bag;
  bag.drive("odom", "zero", 0, 1, NAN);
  bag.drive("odom", "base", 0, 2);
  bag.drive("odom", "base", 3, 3.2, 1e6);
  bag.tf("odom", "base", 4, planar(4), NAN);
  bag.tf("odom", "base", 5, planar(NAN));
  bag.drive("odom", "base", 8, 9);
  bag.drive("base", "head", 0, 9);
  const TfTree tree(bag);
  EXPECT_EQ(tree.track("odom", "zero").stamps_ns.back(), at(1));
  EXPECT_FALSE(tree.lookup("odom", "base", at(5)));
  const PoseLog log = tree.track("odom", "head");
  EXPECT_EQ(log.poses.size(), 32);
  for (const char* words : {"several clocks", "stamp is zero", "not finite", "long gaps"})
    EXPECT_THAT(log.warnings, says(words));
}

TEST(TfTree, NeverMixesTwoRunsOfAClockThatWasReset) {
  MadeBag bag;
  bag.drive("odom", "base", 0, 8);
  bag.drive("odom", "base", 9, 12, -8.95);
  const PoseLog log = TfTree(bag).track("odom", "base");
  EXPECT_EQ(log.poses.size(), 81);
  EXPECT_THAT(log.warnings, says("one that was reset"));
}

TEST(TfTree, EndsInALoopAndHoldsAConstantEdge) {
  MadeBag bag;
  bag.drive("a", "b", 0, 2);
  bag.fixed("b", "c", planar(1));
  bag.fixed("c", "a", planar(1));
  for (const double time : {0, 1, 2}) bag.tf("b", "laser", time, planar(0, 1), 0.5);
  const PoseLog log = TfTree(bag).track("a", "laser");
  EXPECT_EQ(log.poses.size(), 21);
  EXPECT_THAT(log.poses[0].pose, is_at(planar(0, 1)));
  EXPECT_THAT(log.warnings, says("loop"));
}

TEST(TfTree, ReadsAgainWhatIsTooMuchToKeep) {
  MadeBag bag;
  bag.drive("odom", "base", 0, 2);
  bag.drive("base", "wheel", 0, 31'000);
  EXPECT_EQ(TfTree(bag).track("odom", "base").poses.size(), 21);
}

BagLaserLog laser_log(Bag& bag, const std::string& scan = "", const std::string& odometry = "") {
  const BagContents contents(bag);
  return read_laser_log(contents, choose_laser(contents, scan, odometry));
}

TEST(BagLaserLog, PutsEachBeamOfAnUpsideDownScannerWhereTheTreeDoes) {
  MadeBag bag;
  const Pose mount = planar(0.3, -0.1, 0.7) * Pose{rotation_exp({0, kPi, 0})};
  bag.drive("odom", "base", 0, 2);
  bag.fixed("base", "laser", mount);
  bag.scan("/scan", 1.25, {2, 0.01, 2, 2});
  bag.scan("/scan", 0.25, {2, 2, 2});
  const LaserLog log = laser_log(bag).log;
  ASSERT_EQ(log.rows.size(), 2);
  const LaserScan& scan = log.rows[1].scan;
  EXPECT_NEAR(log.rows[1].odom_from_foot.x, 1.25, 1e-9);
  EXPECT_TRUE(std::isnan(scan.ranges[1]));
  const double angle = scan.first_angle + 3 * scan.angle_step;
  const Vector3 expected = mount * Vector3(std::cos(0.5), std::sin(0.5), 0);
  EXPECT_LT((log.foot_from_scanner * Vector2(std::cos(angle), std::sin(angle)) - expected.head<2>()).norm(),
            1e-6);
  EXPECT_THAT(log.warnings, IsEmpty());
}

TEST(BagLaserLog, ListsTheChoices) {
  MadeBag bag;
  bag.drive("odom", "base", 0, 2);
  for (const char* topic : {"/front", "/rear"}) bag.scan(topic, 1, {2, 2});
  for (const double time : {0.5, 1.5}) {
    bag.odometry("/wheels", time, planar(2 * time));
    bag.odometry("/fused", time, planar(3 * time));
  }
  EXPECT_THAT([&] { return laser_log(bag); }, refuses("--scan '/rear'"));
  EXPECT_THAT([&] { return laser_log(bag, "/raer"); }, refuses("Did you mean '/rear'?"));
  EXPECT_THAT([&] { return laser_log(bag, "rear"); }, refuses("--odometry '/wheels'"));
  EXPECT_NEAR(laser_log(bag, "/rear", "/fused").log.rows[0].odom_from_foot.x, 3, 1e-9);
  EXPECT_NEAR(laser_log(bag, "/rear", "/tf:odom.base").log.rows[0].odom_from_foot.x, 1, 1e-9);
  EXPECT_THAT(laser_log(bag, "/rear", "/fused").log.warnings, says("--scanner-pose"));
  bag.fixed("base", "laser", Pose{rotation_exp({kPi / 2, 0, 0})});
  EXPECT_THAT([&] { return laser_log(bag, "/rear", "/fused"); }, refuses("tilted by 90 degrees"));
}

TEST(BagLaserLog, TellsAnotherClockFromADelay) {
  const auto travel = [](double time) { return 0.3 * time + 0.2 * std::sin(1.3 * time); };
  for (const auto& [clock, delay] : {std::pair(0.0, 1.5), {-1.5, 0}, {2, 0}, {-9e5, 0}}) {
    MadeBag bag;
    for (int i = 0; i < 200; ++i) {
      const double time = 0.1 * i;
      bag.odometry("/odom", time, planar(travel(time)));
      bag.scan("/scan", time + delay, {static_cast<float>(10 - travel(time))}, clock - delay);
    }
    const LaserLog log = laser_log(bag).log;
    EXPECT_GE(log.rows.size(), 198);
    for (const LaserRow& row : log.rows)
      ASSERT_NEAR(row.odom_from_foot.x + row.scan.ranges[0], 10, 1e-4) << clock;
    EXPECT_EQ(testing::Value(log.warnings, says("different clocks")), clock != 0);
  }
}

}  // namespace
}  // namespace plumbline
