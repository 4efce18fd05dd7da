#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "support/matchers.hpp"

namespace plumbline {
namespace {

using nlohmann::json;
using testing::DoubleNear;
using testing::Pointwise;

/// A simulated run in the folder `run`, and the same commands on its text files and on its bag.
class RunBagTest : public testing::Test {
 protected:
  void simulate(const std::string& arguments) const {
    output_of("plumbline run " + arguments + " --set physics=kinematic --out run");
  }

  std::string output_of(const std::string& command) const {  // NOLINT(modernize-use-nodiscard)
    const ShellResult result = here_.shell(command);
    EXPECT_TRUE(ends_with(result, 0)) << command;
    return result.out;
  }

  [[nodiscard]] std::vector<double> numbers_in(const std::string& file) const {
    std::istringstream text(output_of("grep -v '^#' " + file));
    std::vector<double> numbers;
    for (double number = 0; text >> number;) numbers.push_back(number);
    EXPECT_THAT(numbers, Not(IsEmpty())) << file;
    return numbers;
  }

  void expect_rows(const std::string& part, const std::string& file) const {
    output_of(fmt::format("plumbline inspect run/run.mcap:{} --out read.tum", part));
    const std::vector<double> read = numbers_in("read.tum");
    const std::vector<double> written = numbers_in("run/" + file);
    ASSERT_EQ(read.size(), written.size()) << part;
    EXPECT_THAT(read, Pointwise(DoubleNear(1e-8), written)) << part;
  }

  void expect_same_calibration(const std::string& options = "") const {
    const auto calibrate = [&](const char* sources) {
      const json result =
          json::parse(output_of(fmt::format("plumbline calibrate {} {} --json", sources, options)));
      std::vector<double> numbers = result["head_from_device"]["translation"];
      for (const double part : result["head_from_device"]["quaternion_xyzw"]) numbers.push_back(part);
      numbers.push_back(result["time_offset"]);
      return numbers;
    };
    EXPECT_THAT(calibrate("--robot run/run.mcap:/tf:odom.head --device run/run.mcap:/device/pose"),
                Pointwise(DoubleNear(1e-6), calibrate("--robot run/robot.tum --device run/device.tum")));
  }

  Workspace here_;
};

TEST_F(RunBagTest, PosesAtRestCalibrateAsTheirTextDoes) {
  simulate("two_way --set noise.device_jitter=0.002");
  expect_rows("/tf:odom.head", "robot.tum");
  expect_rows("/device/pose", "device.tum");
  expect_same_calibration();
  simulate("horizontal");
  expect_same_calibration("--floor run/floor.txt --method paper");
}

TEST_F(RunBagTest, AStreamCalibratesAsItsTextDoesThoughItsClockPassesZero) {
  simulate("stream --set duration=10");
  expect_same_calibration("--floor run/floor.txt");
  // One stamp is now exactly 0.
  simulate("stream --set duration=10 --set clock_offset=0.25");
  expect_rows("/device/pose", "device.tum");
}

TEST_F(RunBagTest, ADriveWithSlowEncodersLocalizesAsItsTextDoes) {
  simulate("whole_body --set duration=5 --set noise.joint_rate=25 --set device.rate=30");
  expect_rows("/tf:odom.head", "robot.tum");
  expect_rows("/tf:base.head", "head.tum");
  expect_rows("/odom", "odometry.tum");
  const auto localize = [&](const std::string& sources) {
    output_of("cd run && plumbline localize --calibration calibration.json --out ../foot.tum " + sources);
    return numbers_in("foot.tum");
  };
  const std::vector<double> expected =
      localize("--head head.tum --device device.tum --odometry odometry.tum");
  for (const std::string head :
       {"--head run.mcap:/tf:base.head", "--joints run.mcap:/joint_states --robot pepper"}) {
    EXPECT_THAT(localize(head + " --device run.mcap:/device/pose --odometry run.mcap:/odom"),
                Pointwise(DoubleNear(1e-6), expected));
  }
}

TEST_F(RunBagTest, TheFramesThatItAddsAvoidTheRobotsNames) {
  // A link takes the name of the odometry's frame.
  output_of("sed 's/\"pelvis\"/\"odom\"/' " PLUMBLINE_SOURCE "/assets/robots/pepper.urdf >renamed.urdf");
  simulate("head_shake --set duration=2 --set robot=renamed.urdf");
  expect_rows("/tf:odom_.head", "robot.tum");
}

TEST_F(RunBagTest, TheSameTrialGivesTheSameBytes) {
  simulate("two_way");
  const std::string first = here_.read("run/run.mcap");
  simulate("two_way");
  EXPECT_TRUE(first == here_.read("run/run.mcap"));
}

}  // namespace
}  // namespace plumbline
