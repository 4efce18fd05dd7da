#include "io/bags/bag_sources.hpp"

#include <fmt/format.h>

#include <bit>
#include <numbers>

#include "report/mount_lines.hpp"
#include "support/matchers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

using testing::Contains;
using testing::ElementsAre;

constexpr std::int64_t kSecond = 1'000'000'000;
constexpr std::int64_t kStart = 1'700'000'000 * kSecond + 123'456'789;
constexpr const char* kPoseStamped = "geometry_msgs/PoseStamped";
constexpr const char* kOdometry = "nav_msgs/Odometry";

std::int64_t after(double seconds) { return kStart + std::llround(seconds * 1e9); }

enum class Wire { kRos1, kLittle, kBig };

/// A message, written by hand from the two specifications.
struct Message {
  explicit Message(Wire form = Wire::kLittle) : wire(form) {
    if (wire != Wire::kRos1) bytes = {'\0', wire == Wire::kLittle ? '\1' : '\0', '\0', '\0'};
  }
  template <class Value>
  Message& put(Value value) {
    while (wire != Wire::kRos1 && (bytes.size() - 4) % sizeof(Value) != 0) bytes += '\0';
    auto raw = std::bit_cast<std::array<char, sizeof(Value)>>(value);
    if (wire == Wire::kBig) std::ranges::reverse(raw);
    bytes.append(raw.begin(), raw.end());
    return *this;
  }
  Message& count(size_t number) { return put(static_cast<std::uint32_t>(number)); }
  Message& text(std::string text) {
    if (wire != Wire::kRos1) text += '\0';
    count(text.size()).bytes += text;
    return *this;
  }
  Message& header(std::int64_t stamp_ns, const std::string& frame) {
    if (wire == Wire::kRos1) count(7);
    return count(stamp_ns / kSecond).count(stamp_ns % kSecond).text(frame);
  }
  Message& pose(const Pose& pose) {
    for (const double value : pose.translation) put(value);
    for (const double value : pose.rotation.coeffs()) put(value);
    return *this;
  }
  [[nodiscard]] Topic topic(const std::string& type) const {
    return {"/a", type, wire == Wire::kRos1 ? MessageEncoding::kRos1 : MessageEncoding::kCdr};
  }
  [[nodiscard]] Bytes data() const { return std::as_bytes(std::span(bytes)); }

  Wire wire;
  std::string bytes;
};

Pose at_x(double x) { return {.translation = {x, 0, 0}}; }

class MemoryBag : public Bag {
 public:
  MemoryBag() : Bag("run.mcap") {}

  void add(const std::string& name, const std::string& type, std::int64_t logged_ns, const Message& message) {
    const size_t topic = add_topic(name, type, message.topic(type).encoding);
    ++topics_[topic].count;
    stored_.emplace_back(topic, logged_ns, message);
  }
  void add_pose(std::int64_t stamp_ns, std::int64_t logged_ns, const Pose& pose) {
    add("pose", kPoseStamped, logged_ns, Message().header(stamp_ns, "/map").pose(pose));
  }
  void add_link(std::int64_t stamp_ns, const std::string& parent, const std::string& child, double x) {
    add("/tf", "tf/tfMessage", stamp_ns,
        Message(Wire::kRos1).count(1).header(stamp_ns, parent).text(child).pose(at_x(x)));
  }
  void add_joints(std::int64_t stamp_ns, std::int64_t logged_ns,
                  const std::vector<std::pair<std::string, double>>& joints) {
    Message message;
    message.header(stamp_ns, "").count(joints.size());
    for (const auto& joint : joints) message.text(joint.first);
    message.count(joints.size());
    for (const auto& joint : joints) message.put(joint.second);
    add("/joint_states", "sensor_msgs/JointState", logged_ns, message.count(0).count(0));
  }
  void read(std::span<const size_t> wanted, const MessageVisitor& visit) override {
    for (const auto& [topic, logged_ns, message] : stored_) {
      if (std::ranges::count(wanted, topic) > 0) visit({topic, logged_ns, message.data()});
    }
  }

 private:
  std::vector<std::tuple<size_t, std::int64_t, Message>> stored_;
};

std::vector<double> xs_of(const PoseLog& log) {
  std::vector<double> xs(log.poses.size());
  std::ranges::transform(log.poses, xs.begin(),
                         [](const StampedPose& row) { return row.pose.translation.x(); });
  return xs;
}

/// A head on a slide along x and a turn about z.
RobotModel slide_and_turn(const std::string& slide = "slide", const std::string& turn = "turn") {
  RobotModel robot{.head = 2, .chain = {1, 2}, .foot_link = "foot"};
  robot.links = {{"foot"},
                 {"carriage", 0, {slide, Joint::Kind::kPrismatic, {}, Vector3::UnitX(), 0, 5}},
                 {"face", 1, {turn, Joint::Kind::kContinuous}}};
  return robot;
}

TEST(BagMessages, DecodeInEveryEncodingAndNeverPastTheirEnd) {
  const Pose pose = Dice(1).pose(2);
  for (const Wire wire : {Wire::kRos1, Wire::kLittle, Wire::kBig}) {
    Message message(wire);
    message.header(kStart, "/odom").text("/base").pose(pose);
    PoseMessage read;
    ASSERT_TRUE(decode(message.topic(kOdometry), message.data(), read));
    EXPECT_EQ(std::tie(read.stamp_ns, read.fixed_frame, read.moving_frame),
              std::tuple(kStart, "odom", "base"));
    EXPECT_THAT(read.fixed_from_moving, IsNearPose(pose, 0, 1e-12));
    for (size_t size = 0; size < message.bytes.size(); ++size)
      EXPECT_FALSE(decode(message.topic(kOdometry), message.data().first(size), read)) << size;

    Message scan(wire);
    scan.header(kStart, "laser");
    for (const float value : {-1.F, 1.F, 0.5F, 0.F, 0.F, 0.25F, 30.F}) scan.put(value);
    Message endless = scan;
    scan.count(2).put(2.F).put(3.F).count(0);
    ScanMessage swept;
    ASSERT_TRUE(decode(scan.topic("sensor_msgs/LaserScan"), scan.data(), swept));
    EXPECT_THAT(swept.scan.ranges, ElementsAre(2, 3));
    EXPECT_EQ(std::tie(swept.scan.first_angle, swept.scan.angle_step, swept.min_range, swept.scan.max_range),
              std::tuple(-1, 0.5, 0.25, 30));
    EXPECT_FALSE(decode(scan.topic("sensor_msgs/LaserScan"), endless.count(0xFFFFFFFF).data(), swept));
    std::vector<PoseMessage> links;
    EXPECT_FALSE(decode(scan.topic("tf2_msgs/TFMessage"), Message(wire).count(0xFFFFFFFF).data(), links));
    EXPECT_TRUE(decode(scan.topic("tf2_msgs/TFMessage"), Message(wire).count(0).data(), links));
  }
}

TEST(BagSources, ArePartedAtTheColonThatEndsABag) {
  const Workspace here;
  for (const char* name : {"10:30.bag", "run.bag:poses.txt", "10:30.txt"}) here.write(name, "0 0 0\n");
  const auto source = parse_bag_source(here.path("10:30.bag:/tf:a.b")).value();
  EXPECT_EQ(source.path, here.path("10:30.bag"));
  EXPECT_EQ(source.part, "/tf:a.b");
  EXPECT_TRUE(is_bag_source(here.path("10:30.bag")));
  EXPECT_FALSE(is_bag_source(here.path("run.bag:poses.txt")));
  EXPECT_FALSE(is_bag_source(here.path("10:30.txt")));
  EXPECT_THAT(input_error([&] { read_poses(here.path("lost.bag:/odom")); }),
              AllOf(HasSubstr("lost.bag"), Not(HasSubstr("/odom"))));
}

TEST(BagSources, NameTheChoicesAndTheNearest) {
  MemoryBag bag;
  bag.add_pose(kStart, kStart, at_x(1));
  const PoseLog log = poses_of(bag, "");
  EXPECT_THAT(log.stamps_ns, ElementsAre(kStart));
  EXPECT_EQ(log.fixed_frame, "map");
  EXPECT_THAT(log.warnings, IsEmpty());
  bag.add("/chat", "std_msgs/String", kStart, Message().text("hello"));
  for (const int i : {0, 1}) {
    bag.add_link(after(0.1 * i), "/r1/odom.v2", "r1/base", i);
    bag.add_link(after(0.1 * i), "r1/base", "cam.left", 10);
  }
  const auto error = [&](const char* part) { return input_error([&] { poses_of(bag, part); }); };
  EXPECT_THAT(error(""), AllOf(HasSubstr("run.mcap:/pose"), HasSubstr("run.mcap:/tf:r1/base.cam.left")));
  EXPECT_THAT(error("/pos"), HasSubstr("Did you mean '/pose'?"));
  EXPECT_THAT(error("chat"), HasSubstr("holds 'std_msgs/String'"));
  EXPECT_THAT(error("/tf"), HasSubstr("run.mcap:/tf:r1/odom.v2.r1/base"));
  EXPECT_THAT(error("/tf:base"), HasSubstr("two frames"));
  EXPECT_THAT(error("/tf:r1/odom.v2.cam.lft"), HasSubstr("Did you mean 'cam.left'?"));
  const PoseLog track = poses_of(bag, "tf:/r1/odom.v2.cam.left");
  EXPECT_THAT(xs_of(track), ElementsAre(10, 11));
  EXPECT_EQ(std::tie(track.fixed_frame, track.moving_frame), std::tuple("r1/odom.v2", "cam.left"));
}

TEST(BagSources, SkipWhatIsNoPoseAndJoinTypes) {
  MemoryBag bag;
  bag.add_pose(after(0), after(0), {Quaternion(1.01, 0, 0, 0), {1, 0, 0}});
  bag.add_pose(after(1), after(1), {Quaternion(0, 0, 0, 0)});
  bag.add_pose(after(2), after(2), at_x(NAN));
  bag.add("/pose", kPoseStamped, after(3), Message().count(1));
  bag.add("/pose", "std_msgs/String", after(4), Message().text("hello"));
  bag.add("/pose", kOdometry, after(5), Message().header(after(5), "map").text("base").pose(at_x(2)));
  const PoseLog log = poses_of(bag, "/pose");
  EXPECT_THAT(xs_of(log), ElementsAre(1, 2));
  EXPECT_DOUBLE_EQ(log.poses[0].pose.rotation.norm(), 1);
  EXPECT_EQ(log.moving_frame, "base");
  EXPECT_THAT(log.warnings, ElementsAre(HasSubstr("std_msgs/String"), HasSubstr("1 are malformed and 2 have"),
                                        HasSubstr("more than one message type")));
}

TEST(BagSources, KeepBodiesOnOneTopicApart) {
  MemoryBag bag;
  for (const int i : {0, 1, 2}) {
    bag.add("/mocap", "geometry_msgs/TransformStamped", after(i),
            Message().header(after(i), "world").text(i == 1 ? "wand" : "head").pose(at_x(i)));
  }
  EXPECT_THAT(xs_of(poses_of(bag, "/mocap")), ElementsAre(0, 2));
  EXPECT_THAT(poses_of(bag, "/mocap").warnings, ElementsAre(HasSubstr(":world.wand")));
  EXPECT_THAT(xs_of(poses_of(bag, "/mocap:world.wand")), ElementsAre(1));
  EXPECT_THAT(input_error([&] { poses_of(bag, "/mocap:world.wnd"); }), HasSubstr("mean 'world.wand'"));
}

/// Poses at x = 0, 1, 2... with these stamps, recorded a second apart.
PoseLog stamped(const std::vector<std::int64_t>& stamps_ns, std::int64_t first_logged_ns = kStart) {
  MemoryBag bag;
  for (int i = 0; i < std::ssize(stamps_ns); ++i)
    bag.add_pose(stamps_ns[i], first_logged_ns + i * kSecond, at_x(i));
  return poses_of(bag, "pose");
}

TEST(BagSources, PutStampsOnOneRisingClock) {
  EXPECT_THAT(stamped({0, 0}).stamps_ns, ElementsAre(after(0), after(1)));
  EXPECT_THAT(stamped({0, 0}).warnings, ElementsAre(HasSubstr("stamp of zero")));
  EXPECT_THAT(stamped({after(-0.1), 0}).stamps_ns, ElementsAre(after(-0.1), after(1)));
  EXPECT_THAT(stamped({50 * kSecond, 0, 52 * kSecond}).stamps_ns,
              ElementsAre(50 * kSecond, 51 * kSecond, 52 * kSecond));
  EXPECT_THAT(stamped({0, kSecond}, 0).warnings, IsEmpty()) << "a simulation starts at zero";
  EXPECT_THAT(stamped({after(0), after(600), after(1200)}).warnings, IsEmpty()) << "a converter wrote it";

  const PoseLog swapped = stamped({after(0), after(2), after(1)});
  EXPECT_THAT(xs_of(swapped), ElementsAre(0, 2, 1));
  EXPECT_THAT(swapped.warnings, ElementsAre(HasSubstr("out of order")));
  const PoseLog set = stamped({5 * kSecond, 6 * kSecond, after(2), after(3), after(4)});
  EXPECT_THAT(xs_of(set), ElementsAre(2, 3, 4));
  EXPECT_THAT(set.warnings, ElementsAre(HasSubstr("several clocks")));
  EXPECT_THAT(xs_of(stamped({after(0), after(-7e5), after(2), after(-7e5 + 2), after(4)})),
              ElementsAre(0, 2, 4));
  EXPECT_THAT(xs_of(stamped({after(60), after(61), after(0), after(1), after(2)})), ElementsAre(2, 3, 4));
}

TEST(BagSources, JoinJointsThatComeApart) {
  constexpr double kPi = std::numbers::pi;
  for (const double lead : {0.0, -7e5}) {
    MemoryBag bag;
    bag.add_joints(after(0), after(0), {{"wheel", 9}, {"slide", 0}});
    bag.add_joints(after(0.1 + lead), after(0.1), {{"/turn", kPi - 0.1}});
    bag.add_joints(after(0.2), after(0.2), {{"slide", 2}, {"wheel", 9}});
    bag.add_joints(after(0.25), after(0.25), {{"slide", NAN}});
    bag.add_joints(after(0.3 + lead), after(0.3), {{"turn", 0.1 - kPi}});
    bag.add_joints(after(0.4), after(0.4), {{"slide", 4}});
    bag.add_joints(after(9), after(9), {{"slide", 4}});
    const PoseLog log = joints_of(bag, "", slide_and_turn());
    ASSERT_THAT(log.stamps_ns, ElementsAre(after(0.1), after(0.2), after(0.3), after(0.4), after(9)));
    EXPECT_THAT(xs_of(log), testing::Pointwise(testing::DoubleNear(1e-9), {1, 2, 3, 4, 4}));
    EXPECT_THAT(log.poses[1].pose, IsNearPose(Pose{rotation_exp({0, 0, kPi}), {2, 0, 0}}, 1e-9, 1e-9));
    EXPECT_THAT(log.warnings, AllOf(SizeIs(lead == 0 ? 2 : 3), Contains(HasSubstr("not finite")),
                                    Contains(HasSubstr("'turn' was not published for 8.7 s"))));
    EXPECT_EQ(log.moving_frame, "face");
    EXPECT_THAT(input_error([&] { joints_of(bag, "joint_states", slide_and_turn("slider")); }),
                HasSubstr("Did you mean 'slide'?"));
    EXPECT_THAT(input_error([&] { joints_of(bag, "joint_states", slide_and_turn("wheel")); }),
                HasSubstr("far outside its limits"));
  }
}

TEST(BagSources, FramesStayTextInTheLinesToPaste) {
  EXPECT_THAT(mount_lines({}, mount_frames("r1/head", "it's \"$(a)\" <b>")),
              AllOf(HasSubstr(R"(--frame-id r1/head --child-frame-id 'it'\''s "$(a))"),
                    HasSubstr(R"(<child link="it's &#34;$(a)&#34; &#60;b&#62;"/>)")));
  EXPECT_EQ(mount_frames("base_link", "base_link").device, "device");
  EXPECT_EQ(mount_frames("", "camera").head, "head");
}

std::string in_bags(const std::string& source) { return dataset("bags/" + source).string(); }

TEST(BagSources, PublicBagsGiveWhatAnotherReaderDoes) {
  REQUIRE_DATASETS();
  const std::vector<std::tuple<std::string, size_t, std::int64_t, Vector2>> expected{
      {"arm/calib.bag", 7653, 1706706289396987915, {-0.2008, -0.2992}},
      {"corridor/target_before.bag:/odom", 863, 1544009553258208036, {-0.7977, 7.5476}},
      {"husky/test1.bag:/husky_velocity_controller/odom", 3952, 1432235893331706030, {-15.7929, -19.6731}},
      {"rovio/example.bag:rovio/transform", 2130, 1403715993889058113, {0.9363, -0.0330}},
      {"tf/tf_example.bag:/tf:odom.base_footprint", 517, 1714741215784817334, {0.4410, -0.1300}},
      {"tf/tf_example:/tf:odom.base_footprint", 517, 1714741215784817334, {0.4410, -0.1300}},
      {"nav2/nav2_turtlebot.mcap:/odom", 2639, 1025496000000, {0.2101, 1.7385}}};
  for (const auto& [source, count, last_ns, position] : expected) {
    const PoseLog log = read_poses(in_bags(source));
    ASSERT_EQ(log.poses.size(), count) << source;
    EXPECT_EQ(log.stamps_ns.back(), last_ns) << source;
    EXPECT_LT((log.poses.back().pose.translation.head<2>() - position).norm(), 1e-4) << source;
    EXPECT_THAT(log.warnings, IsEmpty());
  }
  const std::string all_types = in_bags("all-types/test_bag_mcap:/test/");
  for (const char* type : {"pose_stamped", "pose_with_covariance_stamped", "transform_stamped"})
    EXPECT_EQ(read_poses(all_types + "geometry_msgs/" + type).poses.at(1).pose.translation, Vector3(1, 2, 3));
  EXPECT_EQ(read_poses(all_types + "nav_msgs/odometry").poses.at(1).pose.translation, Vector3(1, 2, 0));
  EXPECT_THAT(
      xs_of(read_joint_log(all_types + "sensor_msgs/joint_state", slide_and_turn("joint2", "joint1"))),
      testing::Each(0.2));

  const PoseLog fetch = read_joint_log(in_bags("fetch-joints/calibration_poses.bag:calibration_joint_states"),
                                       slide_and_turn("torso_lift_joint", "head_pan_joint"));
  ASSERT_THAT(fetch.poses, SizeIs(101));
  EXPECT_EQ(fetch.stamps_ns[0], 1433708778910334110);
  EXPECT_THAT(fetch.poses[0].pose,
              IsNearPose(Pose{rotation_exp({0, 0, 0.65273881}), {0.30158436, 0, 0}}, 1e-7, 1e-7));
  EXPECT_THAT(fetch.warnings, ElementsAre(HasSubstr("stamp of zero")));
  for (const char* source : {"zstd/db3_zstd:/rosout", "zstd/mcap_zstd:/rosout", "split/wbag:AAA"})
    EXPECT_THAT(input_error([&] { read_poses(in_bags(source)); }), HasSubstr("It holds no poses")) << source;
}

TEST(BagSources, TheArmsBagCalibratesAsItsTextDoes) {
  REQUIRE_DATASETS();
  const Workspace here;
  const auto run = [&](const std::string& robot) {
    return here.shell(
        fmt::format("plumbline calibrate --robot '{}' --device '{}' --device-frame unity --json >mount",
                    robot, dataset("poses/arm-headset/calib_unity.csv").string()));
  };
  ASSERT_TRUE(ends_with(run(dataset("poses/arm-headset/calib_tool.csv")), 0));
  const Calibration text = read_calibration(here.path("mount"));
  ASSERT_TRUE(ends_with(run(in_bags("arm/calib.bag:/my_ur5e/endeffpos")), 0));
  EXPECT_THAT(read_calibration(here.path("mount")).head_from_device,
              IsNearPose(text.head_from_device, 2e-4, 0.01 * kDegree));
  EXPECT_TRUE(ends_with(run(in_bags("arm/calib.bag:/my_ur5e/endeff")), 2, {"mean '/my_ur5e/endeffpos'"}));
}

TEST(PosePairs, LocalizeReadsAGuessedUnitOrAGivenOrderAsCalibrateDid) {
  const Workspace here;
  Dice dice(11);
  const CalibrationData data = streams_along(dice, waving_path(dice), dice.pose(0.1), {.duration = 15});
  write_poses(here.path("robot"), data.world_from_head);
  write_poses(here.path("device"), data.map_from_device);
  std::string kuka;
  std::string turned;
  for (const auto& [time, pose] : data.map_from_device) {
    const Vector3 angles = roll_pitch_yaw(pose.rotation).reverse() / kDegree;
    const Vector3 millimetres = 1000 * pose.translation;
    kuka += fmt::format("{},{},{}\n", time, fmt::join(millimetres, ","), fmt::join(angles, ","));
    turned += fmt::format("{} {} {} {} {} {}\n", time, pose.rotation.w(), pose.rotation.x(),
                          pose.rotation.y(), pose.rotation.z(), fmt::join(pose.translation, " "));
  }
  here.write("kuka", "t,x,y,z,a,b,c\n" + kuka);
  here.write("bare", kuka);
  here.write("turned", turned);
  const auto foot = [&](const std::string& device, const std::string& options, const char* later = "") {
    EXPECT_TRUE(ends_with(
        here.shell(fmt::format(
            "plumbline calibrate --json --robot robot --device {0} {1} >mount && plumbline "
            "localize --calibration mount --correction none --out foot --head robot --device {0} {2}",
            device, options, later)),
        0));
    return read_poses(here.path("foot")).poses.back().pose;
  };
  const Pose truth = foot("device", "");
  EXPECT_THAT(foot("kuka", ""), IsNearPose(truth, 1e-3, 1e-3));
  EXPECT_THAT(foot("kuka", "", "--device-scale 0.001"), IsNearPose(truth, 1e-3, 1e-3));
  EXPECT_THAT(foot("bare", "--device-columns t,x,y,z,a,b,c"), IsNearPose(truth, 1e-3, 1e-3));
  EXPECT_THAT(foot("turned", "--device-quaternion wxyz"), IsNearPose(truth, 1e-3, 1e-3));
}

}  // namespace
}  // namespace plumbline
