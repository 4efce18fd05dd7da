#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "engine/scenario.hpp"
#include "engine/shipped.hpp"
#include "io/recordings/calibration_file.hpp"
#include "plumbline/files.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

const std::filesystem::path kSource = PLUMBLINE_SOURCE;
const std::string kFixtures = shell_word(kSource / "tests/format-1");

// The files in tests/format-1 are what users of the first release have stored. They are never edited.
TEST(Promises, FilesOfFormatOneOpenWhole) {
  const Scenario scenario(ScenarioSource::load(kSource / "tests/format-1/scenario.yaml"));
  EXPECT_EQ(scenario.schema().find("noise.joint_lag").get(), "0.15");
  EXPECT_EQ(scenario.schema().find("slip.rotation").get(), "[0, 0.08, 0.08]");
  EXPECT_THAT(run_trial(scenario.setup(), {}).metrics, Not(IsEmpty()));
  for (const char* name : {"calibration.json", "calibration.yaml"}) {
    const Calibration calibration = read_calibration(kSource / "tests/format-1" / name);
    EXPECT_THAT(calibration.head_from_device,
                IsNearPose(Pose{Quaternion::Identity(), {0.12, 0.12, 0}}, 0.02, 0.02));
    EXPECT_GT(calibration.covariance(2, 2), 0.9);
    EXPECT_THAT(calibration.unobservable, SizeIs(1));
    EXPECT_THAT(calibration.warnings, testing::Contains(HasSubstr("unobservable")));
  }
  const Workspace here;
  const ShellResult resumed =
      here.shell("cp -r " + kFixtures +
                 "/sweep . && plumbline sweep two_way --set physics=kinematic --vary motion.scale=0,1 "
                 "--trials 10 --seed 7 --resume --out sweep && cmp -n 1500 sweep/trials.csv " +
                 kFixtures + "/sweep/trials.partial.csv");
  EXPECT_TRUE(ends_with(resumed, 0, {"Resuming after 13 of 20"}));
}

TEST(Promises, ANewerFormatIsRefusedWithItsVersion) {
  const Workspace here;
  ASSERT_TRUE(
      ends_with(here.shell("cp -r " + kFixtures +
                           R"(/* . && sed -i 's/\(format"\?\): 1/\1: 7/' *.yaml *.json sweep/sweep.json)"),
                0));
  for (const char* command :
       {"run scenario.yaml", "localize --head h --device d --calibration calibration.json --out o",
        "sweep two_way --trials 10 --resume --out sweep"}) {
    EXPECT_TRUE(ends_with(here.shell(std::string("plumbline ") + command), 2, {"format 7", "newer release"}))
        << command;
  }
}

TEST(Limits, HugeInputIsRefusedQuicklyInLittleMemory) {
  const Workspace here;
  std::string bomb = "format: 1\nexperiment: two_way\na0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n";
  for (int i = 1; i < 12; ++i)
    bomb +=
        fmt::format("a{0}: &a{0} [{1}]\n", i, fmt::join(std::vector(9, fmt::format("*a{}", i - 1)), ", "));
  here.write("bomb.yaml", bomb);
  here.write("loop.yaml", "a: &a [*a]\n");
  here.write("deep.yaml", "a: " + std::string(100'000, '['));
  here.write("line.tum", std::string(3'000'000, '1'));
  here.write("map.yaml", "image: map.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n");
  here.write("map.pgm", "P5 100000 100000 255\n");
  here.write("beams.clf", "FLASER 2000000000 1 2 3\n");
  here.write("far.clf", "FLASER 2 1 1 0 0 0 0 0 0 1 host 1\nFLASER 2 1 1 9000 0 0 9000 0 0 2 host 2\n");
  for (const char* command :
       {"run bomb.yaml", "run loop.yaml", "run deep.yaml", "run sparse", "run /dev/zero",
        "calibrate --robot sparse --device sparse", "calibrate --robot line.tum --device line.tum",
        "navigate map.yaml --start 0,0,0 --goal 1,1", "slam beams.clf --out o", "slam far.clf --out o",
        "slam far.clf --particles 1000000000 --out o", "plan --robot pepper --poses 99999999",
        "sweep two_way --trials 1000000000000 --out o"}) {
    EXPECT_TRUE(ends_with(
        here.shell(fmt::format("truncate -s 8G sparse; ulimit -v 1000000 -t 20; plumbline {}", command)), 2,
        {"limit"}))
        << command;
  }
  EXPECT_TRUE(ends_with(here.shell("plumbline run head_shake --set duration=1e12"), 2, {"3600"}));
}

TEST(Names, StayTextInEveryOutput) {
  const Workspace here;
  const std::string name = "=1+1 <script>é \"q\" 'a' `touch ran` $(touch ran) %s\\";
  const std::string word = shell_word(name);
  here.write(name + ".yaml",
             "format: 1\nexperiment: two_way\nphysics: kinematic\ndescription: " + yaml_string(name) + "\n");
  here.write(name, read_text(kRobots.find("pepper")).content);
  ASSERT_TRUE(
      ends_with(here.shell(fmt::format(
                    "plumbline sweep {0}.yaml --trials 3 --vary robot=pepper,{0} --vary method=paper,best "
                    "--out sweep && "
                    "plumbline run {0}.yaml --out {0}.d && "
                    "plumbline calibrate --robot {0}.d/robot.tum --device {0}.d/device.tum --out mount",
                    word)),
                0));
  for (const std::string& page :
       {here.read("sweep/report.html"), here.read(name + ".d/report.html"), here.read("mount/report.html")}) {
    EXPECT_THAT(page, AllOf(Not(HasSubstr("<script")), HasSubstr("&#60;script&#62;é")));
  }
  EXPECT_THAT(here.read("sweep/trials.csv"), HasSubstr(",\"'=1+1 <script>é \"\"q\"\""));
  EXPECT_EQ(nlohmann::json::parse(here.read("sweep/summary.json"))["name"], name + ".yaml");
  EXPECT_TRUE(ends_with(here.shell(replay_command(ScenarioSource::load(here.path(name + ".yaml")), {})), 0));
  EXPECT_FALSE(here.has("ran"));
}

TEST(Help, EveryCommandHasAnExampleAndScenariosCanBeCopiedOut) {
  const Workspace here;
  EXPECT_EQ(here.shell("plumbline --version").out, "plumbline " + version() + "\n");
  for (const std::string command : {"reproduce", "run", "sweep", "gui", "calibrate", "localize", "plan",
                                    "navigate", "slam", "scenarios", "inspect", "fit"}) {
    EXPECT_THAT(here.shell("plumbline " + command + " --help").out,
                HasSubstr("Example:\n  plumbline " + command));
  }
  EXPECT_THAT(here.shell("plumbline scenarios").out, AllOf(HasSubstr("corridor"), HasSubstr("error_budget")));
  EXPECT_TRUE(
      ends_with(here.shell("plumbline scenarios two_way --out mine.yaml && plumbline run mine.yaml"), 0));
  EXPECT_TRUE(ends_with(here.shell("plumbline scenarios two_way --out mine.yaml"), 2, {"exists"}));
}

TEST(Docs, ListEveryScenarioKey) {
  const std::string page = read_text(kSource / "docs/scenario-keys.md").content;
  for (const std::string& name : kScenarios.names()) {
    const Scenario scenario(ScenarioSource::load(name));
    for (const Field& field : scenario.schema().fields())
      EXPECT_NE(page.find("`" + field.key + "`"), std::string::npos) << field.key;
  }
}

/// Another processor's math library rounds differently, so numbers may differ a little; SLAM magnifies that.
void expect_same_table(const std::string& name, const std::string& fresh, const std::string& stored) {
  const auto cells = [](std::string text) {
    std::ranges::replace(text, '\n', ',');
    return split(text, ',');
  };
  const auto now = cells(fresh);
  const auto then = cells(stored);
  ASSERT_EQ(now.size(), then.size()) << name;
  for (size_t i = 0; i < now.size(); ++i) {
    if (now[i] == then[i]) continue;
    const double tolerance = name == "slam.csv" ? 0.25 : name == "navigation.csv" ? 0.1 : 0.02;
    EXPECT_NEAR(std::stod(now[i]), std::stod(then[i]), tolerance * std::abs(std::stod(then[i])))
        << name << " is stale: run ./run.sh and commit results/";
  }
}

/// The findings come first, quote the tables, and link to sections that exist.
void expect_findings_first(const Workspace& here) {
  const std::string page = here.read("results/report.html");
  const std::string markdown = here.read("results/README.md");
  const std::string front = markdown.substr(0, markdown.find("## Contents"));
  EXPECT_EQ(front.find("\n## "), front.find("\n## Findings"));
  EXPECT_EQ(page.find("<h2"), page.find("<h2 id=\"findings\""));
  const auto cell = [&](const std::string& name, size_t row, size_t column) {
    return split(split(here.read("results/" + name), '\n').at(row), ',').at(column);
  };
  EXPECT_THAT(front,
              AllOf(HasSubstr(cell("figure-8.csv", 3, 2) + " mm about the head joint"),
                    HasSubstr(cell("table-2.csv", 1, 4) + " mm against its " + cell("table-2.csv", 1, 2)),
                    HasSubstr(cell("navigation.csv", 1, 3) + " mm RMS"),
                    HasSubstr(cell("slam.csv", 1, 1) + " mm RMS"), HasSubstr("do not reproduce"),
                    HasSubstr("floor plan equals the world")));
  size_t links = 0;
  for (size_t at = markdown.find("](#"); at != std::string::npos;
       at = markdown.find("](#", at + 1), ++links) {
    const std::string anchor = markdown.substr(at + 3, markdown.find(')', at) - at - 3);
    EXPECT_NE(page.find("<h2 id=\"" + anchor + "\""), std::string::npos) << anchor;
  }
  EXPECT_GT(links, 12);
  EXPECT_TRUE(here.read("results/drift.svg").find("Each point is the largest") != std::string::npos);
}

TEST(Results, AreWhatTheCodeWrites) {
  const Workspace here;
  ASSERT_TRUE(ends_with(here.shell("plumbline reproduce"), 0));
  expect_findings_first(here);
  ASSERT_TRUE(
      ends_with(here.shell("diff <(ls results) <(ls " + shell_word(kSource / "results") + ") >&2"), 0));
  for (const auto& file : std::filesystem::directory_iterator(here.path("results"))) {
    const std::string name = file.path().filename();
    if (name.ends_with(".csv"))
      expect_same_table(name, here.read("results/" + name), read_text(kSource / "results" / name).content);
  }
}

}  // namespace
}  // namespace plumbline
