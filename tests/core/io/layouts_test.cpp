#include <fmt/format.h>

#include <map>

#include "geometry/conventions.hpp"
#include "io/recordings/layout_choice.hpp"
#include "io/recordings/recordings.hpp"
#include "support/matchers.hpp"
#include "support/parsers.hpp"
#include "support/synthetic.hpp"

namespace plumbline {
namespace {

using Row = std::function<std::string(int index, double time, const Pose& pose)>;

template <typename Numbers>
std::string list(const Numbers& numbers, const char* separator = ",") {
  const Eigen::VectorXd flat = numbers.reshaped();
  return fmt::format("{:.9f}", fmt::join(flat.begin(), flat.end(), separator));
}

Eigen::Matrix4d matrix(const Pose& pose) {
  return (Eigen::Translation3d(pose.translation) * pose.rotation).matrix();
}
Vector3 turns(const Pose& pose, int first, int second, int third) {
  return pose.rotation.toRotationMatrix().eulerAngles(first, second, third);
}
std::string xyz(const Pose& pose, double scale = 1) { return list(scale * pose.translation); }
std::string xyzw(const Pose& pose) { return list(pose.rotation.coeffs()); }
std::string both(const Pose& pose) { return xyz(pose) + "," + xyzw(pose); }
std::string stamp(double time) { return fmt::format("{:.6f},", time); }
std::int64_t ticks(double time) { return std::llround(time * 1e7); }

struct Form {
  std::string head;
  Row row;
  bool stamped = false;
  std::string tail;
};

std::string written(const Form& form, const Trajectory& poses) {
  std::string text = form.head;
  for (int i = 0; i < std::ssize(poses); ++i) text += form.row(i, poses[i].time, poses[i].pose) + "\n";
  return text + form.tail;
}

Form stops(const std::string& head, const std::function<std::string(const Pose&)>& row,
           const std::string& tail = "") {
  return {head, [row](int, double, const Pose& pose) { return row(pose); }, false, tail};
}

Form stream(const std::string& head, const std::function<std::string(const Pose&)>& row) {
  return {head, [row](int, double time, const Pose& pose) { return stamp(time) + row(pose); }, true};
}

std::string ros_stamp(double time) {
  return fmt::format("{},{},", 1700000000 + ticks(time) / 10'000'000, ticks(time) % 10'000'000 * 100);
}

std::string motive_head(const std::string& type, const std::string& axes) {
  const bool has_w = axes.size() > 5;
  return fmt::format(
      "Format Version,1.23,Take Name,7,Rotation Type,{},Length Units,Millimeters\n\n"
      ",Name,1,1,1,1,1,1,1{},m,m,m\n,,Rotation,Rotation,Rotation,{}Position,Position,Position,Mean Marker "
      "Error,Position,Position,Position\nFrame,Time (Seconds),{},X,Y,Z,,X,Y,Z\n",
      type, has_w ? ",1" : "", has_w ? "Rotation," : "", axes);
}

/// Forms that say, or show, how they are to be read.
std::vector<Form> plain_forms() {
  using P = const Pose&;
  return {
      stops("x,y,z,rx,ry,rz\n", [](P p) { return xyz(p) + "," + list(rotation_log(p.rotation)); }),
      stream("t,x,y,z,roll,pitch,yaw\n", [](P p) { return xyz(p) + "," + list(roll_pitch_yaw(p.rotation)); }),
      stops("x,y,z,Roll,Pitch,Yaw\n",
            [](P p) { return xyz(p) + "," + list(roll_pitch_yaw(p.rotation) / kDegree); }),
      stops("X [mm],Y [mm],Z [mm],A,B,C\n",
            [](P p) { return xyz(p, 1e3) + "," + list(turns(p, 2, 1, 0) / kDegree); }),
      stops("X,Y,Z,W,P,R\n", [](P p) { return xyz(p) + "," + list(roll_pitch_yaw(p.rotation) / kDegree); }),
      stops("", [](P p) { return list(matrix(p)); }),
      stream("", [](P p) { return list(matrix(p)); }),
      stream("", [](P p) { return list(matrix(p).transpose()); }),
      stops("12\n",
            [](P p) {
              return fmt::format("{}\n{}\n{}\n0 0 0 1", list(matrix(p).row(0), " "),
                                 list(matrix(p).row(1), " "), list(matrix(p).row(2), " "));
            }),
      stream("",
             [](P p) {
               return fmt::format("\n{}\n{}\n{}\n", list(matrix(p).row(0)), list(matrix(p).row(1)),
                                  list(matrix(p).row(2)));
             }),
      stops("",
            [](P p) {
              return fmt::format("[[{}]\n [{}]\n [{}]\n [0. 0. 0. 1.]]", list(matrix(p).row(0), " "),
                                 list(matrix(p).row(1), " "), list(matrix(p).row(2), " "));
            }),
      stops("", [](P p) { return "[" + both(p) + "]"; }),
      stops(
          "poses = np.array([\n", [](P p) { return "  (" + xyz(p) + ",\n " + xyzw(p) + "),"; },
          "], dtype=float32)\n"),
      {"", [](int i, double, P p) { return fmt::format("img_{}.png,{}", i, both(p)); }},
      {"image,x,y,z,qx,qy,qz,qw\n", [](int i, double, P p) { return fmt::format("{}.png,{}", i, both(p)); }},
      {"",
       [](int, double t, P p) {
         return fmt::format("{},{}", 133444736000000000 + ticks(t), list(matrix(p).transpose()));
       },
       true},
      {"", [](int, double t, P p) { return fmt::format("{},{}", 638355968000000000 + ticks(t), both(p)); },
       true},
      {"", [](int, double t, P p) { return ros_stamp(t) + "," + both(p); }, true},
      {"",
       [](int, double t, P p) {
         return ros_stamp(t) + "odom,base," + both(p) + "," + list(Eigen::VectorXd::Zero(78));
       },
       true},
      {motive_head("Quaternion", "X,Y,Z,W"),
       [](int i, double t, P p) {
         return fmt::format("{},{}{},{},0.1,,,", i, stamp(t), xyzw(p), xyz(p, 1e3));
       },
       true},
      {motive_head("XYZ", "X,Y,Z"),
       [](int i, double t, P p) {
         return fmt::format("{},{}{},{},0.1,1,2,3", i, stamp(t), list(turns(p, 0, 1, 2) / kDegree),
                            xyz(p, 1e3));
       },
       true},
      {"Objects\n20\n,,Global Angle (Quaternion) a:a,,,,,,\nFrame,Sub "
       "Frame,RX,RY,RZ,RW,TX,TY,TZ\n,,,,,,mm,mm,mm\n",
       [](int i, double, P p) { return fmt::format("{},0,{},{}", i + 1, xyzw(p), xyz(p, 1e3)); }, true,
       "\nTrajectories\n20\n"}};
}

/// Forms that only another recording can tell apart.
std::vector<Form> open_forms(bool stamped) {
  using P = const Pose&;
  const auto form = [&](const std::function<std::string(P)>& row) {
    return stamped ? stream("", row) : stops("", row);
  };
  return {
      form([](P p) { return xyz(p) + "," + list(rotation_log(p.rotation)); }),
      form([](P p) { return list(rotation_log(p.rotation)) + "," + xyz(p); }),
      form([](P p) { return xyz(p) + "," + list(roll_pitch_yaw(p.rotation)); }),
      form([](P p) { return xyz(p) + "," + list(roll_pitch_yaw(p.rotation) / kDegree); }),
      form([](P p) { return xyz(p) + "," + list(turns(p, 2, 1, 0) / kDegree); }),
      form([](P p) { return xyz(p) + "," + list(turns(p, 2, 1, 2) / kDegree); }),
      form([](P p) { return xyzw(p) + "," + xyz(p); }),
      form([](P p) { return fmt::format("{:.9f},{},{}", p.rotation.w(), list(p.rotation.vec()), xyz(p)); }),
      form([](P p) { return list(p.rotation.toRotationMatrix().transpose()) + "," + xyz(p); })};
}

const Form kTum = stream("", both);

void expect_poses(const PoseLog& log, const Trajectory& poses, bool stamped) {
  ASSERT_THAT(log.poses, SizeIs(poses.size()));
  EXPECT_EQ(log.stamps_ns.empty(), !stamped);
  for (size_t i = 0; i < poses.size(); ++i) {
    ASSERT_THAT(log.poses[i].pose, IsNearPose(poses[i].pose, 1e-6, 1e-6));
    if (stamped) {
      ASSERT_NEAR(log.poses[i].time - log.poses[0].time, poses[i].time - poses[0].time, 1e-5);
    }
  }
}

PosePair paired(const std::string& robot, const std::string& device) {
  const Workspace here;
  here.write("robot", robot);
  here.write("device", device);
  return read_pose_pair({here.path("robot")}, {here.path("device")});
}

TEST(Layouts, PlainFormsAreReadAloneWithoutAWarning) {
  for (int seed = 0; seed < 20; ++seed) {
    Dice dice(seed);
    Trajectory poses;
    for (int i = 0; i < 12 + 2 * seed; ++i) poses.push_back({0.05 * i, dice.pose(1)});
    for (const Form& form : plain_forms()) {
      const std::string text = written(form, poses);
      SCOPED_TRACE(text.substr(0, 300));
      PoseLog log;
      ASSERT_EQ(input_error([&] { log = parse_poses({"log", text}); }), "(accepted)");
      expect_poses(log, poses, form.stamped);
      ASSERT_THAT(log.warnings, IsEmpty());
    }
  }
}

TEST(Layouts, TheOtherRecordingTellsOpenFormsApartAndTheWarningSettlesThem) {
  const std::vector<Form> forms = open_forms(false);
  for (int seed = 0; seed < 45; ++seed) {
    Dice dice(seed);
    const CalibrationData data = poses_at_rest(dice, dice.pose(0.2), 6 + seed % 13, 0.002, 0.004);
    const std::string robot = written(forms[seed % forms.size()], data.world_from_head);
    const bool both_open = seed % 4 == 0;
    const std::string device =
        written(both_open ? forms[seed / 4 % forms.size()] : stops("", both), data.map_from_device);
    SCOPED_TRACE(seed);
    EXPECT_THAT(input_error([&] { parse_poses({"log", robot}); }), HasSubstr("can be read in"));
    const PosePair pair = paired(robot, device);
    expect_poses(pair.robot, data.world_from_head, false);
    expect_poses(pair.device, data.map_from_device, false);
    EXPECT_THAT(pair.robot.warnings,
                testing::ElementsAre(HasSubstr("--robot-columns '" + pair.robot_columns + "'")));
    EXPECT_EQ(pair.device_columns.empty(), !both_open);
    expect_poses(parse_poses({"log", robot}, {.columns = pair.robot_columns}), data.world_from_head, false);
  }
}

TEST(Layouts, StreamsOnTwoClocksAreToldApartToo) {
  const std::vector<Form> forms = open_forms(true);
  for (size_t seed = 0; seed <= forms.size(); ++seed) {
    Dice dice(seed);
    const CalibrationData data = streams_along(dice, waving_path(dice), dice.pose(0.2),
                                               {.duration = 20, .robot_rate = 50, .time_offset = 37.3});
    // The last counts ticks from when it was switched on.
    const Form ticking{"", [](int, double time, const Pose& pose) {
                         return fmt::format("{},{}", ticks(time + 5000), both(pose));
                       }};
    SCOPED_TRACE(seed);
    const PosePair pair = paired(written(seed == 0 ? forms[2] : kTum, data.world_from_head),
                                 written(seed < forms.size() ? forms[seed] : ticking, data.map_from_device));
    expect_poses(pair.robot, data.world_from_head, true);
    expect_poses(pair.device, data.map_from_device, true);
  }
}

/// Whether the robot's file, written without a header, was read rightly, wrongly or refused.
std::string outcome(const Form& form, const Trajectory& robot, const std::string& device) {
  PosePair pair;
  if (input_error([&] { pair = paired(written(form, robot), device); }) != "(accepted)") return "refused";
  for (size_t i = 0; i < robot.size(); ++i) {
    const Pose& pose = pair.robot.poses.at(i).pose;
    if (!testing::Value(pose, IsNearPose(robot[i].pose, 1e-6, 0.01))) return "wrong: " + pair.robot_columns;
  }
  return "right";
}

TEST(Layouts, HardStopsAreReadRightlyOrRefused) {
  const std::vector<Form> forms = open_forms(false);
  for (const std::string trouble :
       {"millimetres", "inverted", "left-handed", "outliers", "four", "small", "noisy", "scara"}) {
    std::map<std::string, int> counts;
    for (int seed = 0; seed < 18; ++seed) {
      Dice dice(seed);
      const Pose mount = dice.pose(0.15);
      const Pose home = dice.pose(0.6);
      const Pose map = dice.pose(1);
      Trajectory robot;
      Trajectory device;
      for (int i = 0; i < (trouble == "four" ? 4 : 15); ++i) {
        Pose head = dice.disturbed(home, 0.1, trouble == "small" ? 0.08 : 0.3);
        if (trouble == "scara") head.rotation = rotation_exp({0, 0, dice.uniform(-1.5, 1.5)});
        const double noise = trouble == "outliers" && i % 7 == 3 ? 0.3 : trouble == "noisy" ? 0.01 : 0.002;
        Pose seen = dice.disturbed(map * head * mount, noise, 2 * noise);
        if (trouble == "millimetres") head.translation *= 1000;
        if (trouble == "inverted") seen = seen.inverse();
        if (trouble == "left-handed") seen = {from_unity(seen.rotation), from_unity(seen.translation)};
        robot.push_back({0, head});
        device.push_back({0, seen});
      }
      ++counts[outcome(forms[seed % forms.size()], robot, written(stops("", both), device))];
    }
    EXPECT_EQ(counts["right"] + counts["refused"], 18) << trouble << testing::PrintToString(counts);
    EXPECT_GE(counts["right"], 15) << trouble;
  }
}

TEST(Layouts, RealRecordingsAreToldApartWhenRewritten) {
  REQUIRE_DATASETS();
  for (const auto& [robot, device] : std::vector<std::pair<std::string, std::string>>{
           {"arm-headset/calib_tool.csv", "arm-headset/calib_unity.csv"},
           {"wheel-lidar/s1/wheel_only.txt", "wheel-lidar/s1/lidar_only.txt"},
           {"car-lidar-camera/lidar.csv", "car-lidar-camera/camera.txt"},
           {"vicon-camera/vicon.csv", "vicon-camera/camera.csv"}}) {
    const Trajectory poses = read_poses(dataset("poses/" + robot)).poses;
    for (const int form : {3, 7}) {
      const std::string result =
          outcome(open_forms(true)[form], poses, read_text(dataset("poses/" + device)).content);
      // A drive on a floor may leave two readings that fit alike.
      EXPECT_TRUE(result == "right" || (result == "refused" && robot.starts_with("wheel")))
          << robot << form << result;
    }
  }
}

TEST(Layouts, AHeaderStandsUnlessTheOtherRecordingSpeaksAgainstIt) {
  for (int seed = 0; seed < 20; ++seed) {
    Dice dice(seed);
    const CalibrationData data = poses_at_rest(dice, dice.pose(0.2), 10, 0.002, 0.004);
    Form form = open_forms(false)[seed % 4 == 1 ? 0 : seed % 4];
    form.head = "x,y,z,rx,ry,rz\n";
    const PosePair pair =
        paired(written(form, data.world_from_head), written(stops("", both), data.map_from_device));
    expect_poses(pair.robot, data.world_from_head, false);
    EXPECT_THAT(pair.robot.warnings, SizeIs(seed % 4 < 2 ? 0 : 1));
  }
}

TEST(Layouts, RefuseWhenTwoReadingsFitOrNoneDoes) {
  Dice dice(1);
  const Form angles = open_forms(false)[2];
  // Turns on the spot about one axis, which the first angle's name decides.
  const Pose mount = dice.pose(0.2);
  Trajectory head;
  Trajectory device;
  for (int i = 0; i < 10; ++i) {
    head.push_back({0, {rotation_exp({dice.uniform(-1, 1), 0, 0}), {0.3, 0.2, 0.1}}});
    device.push_back({0, dice.disturbed(head.back().pose * mount, 0.001, 0.001)});
  }
  const std::string other = written(stops("", both), device);
  EXPECT_THAT(input_error([&] { paired(written(angles, head), other); }),
              AllOf(HasSubstr("fit alike"), HasSubstr("x,y,z,yaw,pitch,roll")));
  for (StampedPose& row : head) row.pose = dice.pose(1);
  EXPECT_THAT(input_error([&] { paired(written(angles, head), other); }), HasSubstr("no reading"));
}

TEST(Layouts, RefuseWhatWouldBeReadWrongly) {
  const auto refusal = [](const std::string& text, const std::string& columns = "") {
    return input_error([&] { parse_poses({"log", text}, {.columns = columns}); });
  };
  const std::string good = "1 0 0 1 0 1 0 2 0 0 1 3 0 0 0 1\n";
  const std::string bad = "1 0 0 1 0 1 0 2 0 0 1 3 0 0 0.5 1\n";
  EXPECT_THAT(refusal(good + good + good + bad + good), AllOf(HasSubstr("log:4"), HasSubstr("last row")));
  EXPECT_THAT(refusal("0.5 " + bad), HasSubstr("last row"));
  EXPECT_THAT(refusal("1 0 0 1\n0 1 0 2\n0 0 1 3\n0 0 0 1\n\n1 0 0 1\n0 1 0 2\n0 0 1 3\n0 0 0 2\n"),
              AllOf(HasSubstr("log:6"), HasSubstr("last row")));
  EXPECT_THAT(refusal("5,2000000,map,odom,1.0,2,3,0,0,0,1\n5,3000000,odom,base,1.0,2,3,0,0,0,1\n"),
              HasSubstr("several frames"));
  EXPECT_THAT(refusal("1 2 3 4 5 6 7\n", "x,y,z,rx,ry,rz"), HasSubstr("names 6 columns"));
  EXPECT_THAT(refusal("1 2 3 4 5 6\n", "x,y,z,rx,ry,_"), HasSubstr("whole pose"));
  EXPECT_THAT(refusal("1 2 3 4 1 1 1\n", "tiem,x,y,z,rx,ry,rz"), HasSubstr("'tiem'"));
  EXPECT_THAT(refusal("1 2 3 40 50 60\n", "x,y,z,roll,pitch,yaw"), HasSubstr("[deg]"));
  EXPECT_THAT(refusal("Objects\n100\n,,a:a,,,,,,,b:b\nFrame,Sub "
                      "Frame,RX,RY,RZ,RW,TX,TY,TZ,RX,RY,RZ,RW,TX,TY,TZ\n,,,,,,mm,mm,mm\n"
                      "1,0,0,0,0,1,1,2,3,0,0,0,1,4,5,6\n"),
              AllOf(HasSubstr("'a:a', 'b:b'"), HasSubstr("qw,x[mm],y[mm],z[mm],...")));
}

TEST(Layouts, GivenColumnsOverrideAHeader) {
  const PoseLog log = parse_poses({"log", "t,x,y,z,qx,qy,qz,qw,n\n7,1,2,3,0.8,0,0,0.6,9\n"},
                                  {.columns = "_,x,y,z,qw,qx,qy,qz,..."});
  expect_poses(log, {{0, {Quaternion(0.8, 0, 0, 0.6), {1, 2, 3}}}}, false);
}

TEST(Layouts, JointLogsShareTheStampsAndUnitsOfPoses) {
  const std::string expected =
      parse_as("joints", "t,head_yaw,head_pitch\n1700000000.25,0.5,0\n1700000000.5,0,0.5\n");
  for (const std::string& text :
       {std::string(
            "sec,nanosec,head_yaw,head_pitch\n1700000000,250000000,0.5,0\n1700000000,500000000,0,0.5\n"),
        std::string("1700000000,250000000,0.5,0\n1700000000,500000000,0,0.5\n"),
        std::string("[1700000000.25, 0.5, 0]\n[1700000000.5, 0, 0.5]\n"),
        std::string("1700000000,250000000,,head_pitch,head_yaw,0,0.5,9,9\n1700000000,500000000,,head_pitch,"
                    "head_yaw,0.5,0,9,9\n"),
        fmt::format(
            "time,head_yaw_deg,head_pitch (deg)\n133444736002500000,{0},0\n133444736005000000,0,{0}\n",
            0.5 / kDegree)})
    EXPECT_EQ(parse_as("joints", text), expected) << text;
  const Joint lift{.name = "lift", .kind = Joint::Kind::kPrismatic, .upper = 0.5};
  const RobotModel robot{.links = {{"base"}, {"head", 0, lift}}, .head = 1, .chain = {1}};
  for (const char* text : {"t,lift [mm]\n0,300\n", "t,lift_cm\n0,30\n", "t,lift\ns,mm\n0,300\n"})
    EXPECT_NEAR(parse_joint_log({"log", text}, robot).poses.at(0).pose.translation.z(), 0.3, 1e-12) << text;
  EXPECT_THAT(input_error([&] { parse_joint_log({"log", "t,lift\n0,300\n"}, robot); }), HasSubstr("[mm]"));
}

}  // namespace
}  // namespace plumbline
