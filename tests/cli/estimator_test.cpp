#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "calibration/methods.hpp"
#include "engine/external/programs.hpp"
#include "engine/scenario.hpp"
#include "support/matchers.hpp"

namespace plumbline {
namespace {

using nlohmann::json;

const std::string kMount = R"(echo '{"head_from_device": [0, 0, 0, 0, 0, 0, 1]}')";
const std::string kAnswers = "while read -r line; do " + kMount + "; done";
const std::string kCalibrate = "two_way --set physics=kinematic --set method=mine ";
const std::string kCorrect = "head_shake --set physics=kinematic --set duration=1 ";
/// Starts a child, and a grandchild that leaves its session and its parent.
const std::string kSpawns = "echo $$ >>pids; sleep 60 & echo $! >>pids; (setsid sleep 60 & echo $! >>pids); ";
const std::string kSurvivors = "for pid in $(cat pids); do [ ! -e /proc/$pid ] || echo $pid; done";

std::string mine(const std::string& command) { return "--estimator " + shell_word("mine=" + command) + " "; }

json result_of(const Workspace& here, const std::string& command) {
  const ShellResult result = here.shell(command + " --json");
  EXPECT_TRUE(ends_with(result, 0));
  return json::parse(result.out);
}

TEST(Estimator, TheExampleCorrectionEqualsOurHeadPivotInEveryTrial) {
  const Workspace here;
  const json metrics = result_of(
      here, "plumbline sweep " + kCorrect + mine("upright_correction") +
                "--set device.map_rotation=1,0.5,2 --trials 4 --jobs 2 --out out")["cells"][0]["metrics"];
  for (const std::string name : {"max_drift_{}_m", "rms_drift_{}_m", "max_heading_error_{}_rad"}) {
    const auto mean = [&](const char* correction) {
      return metrics.at(fmt::format(fmt::runtime(name), correction)).at("mean").get<double>();
    };
    EXPECT_NEAR(mean("mine"), mean("head_pivot"), 1e-9) << name;
  }
  EXPECT_THAT(here.read("out/report.html"), HasSubstr("--estimator mine=upright_correction"));
}

TEST(Estimator, TheExampleCalibrationIsExactWithoutNoise) {
  const Pose head_from_device{rotation_exp({0.2, -0.4, 0.3}), {0.08, -0.02, 0.12}};
  const Pose map_from_world{rotation_exp({1, 0.5, 2}), {1, 2, 3}};
  CalibrationData data;
  for (int i = 0; i < 6; ++i) {
    // Andreff's method needs a head that also travels.
    const Vector3 place(std::sin(i), std::cos(2 * i), std::sin(3 * i));
    const Pose world_from_head{rotation_exp(0.5 * place), place.reverse()};
    data.world_from_head.push_back({1.0 * i, world_from_head});
    data.map_from_device.push_back({1.0 * i, map_from_world * world_from_head * head_from_device});
  }
  for (const char* method : {" tsai", " park", " horaud", " andreff", " daniilidis"}) {
    const ProgramRegistration opencv(
        {"opencv", shell_word(PLUMBLINE_SOURCE "/examples/opencv_calibration.py") + method, 60});
    const CalibrationSummary summary =
        calibration_methods().at("opencv").calibrator->solve(data, {.pairing = Pairing::kAtRest});
    ASSERT_TRUE(summary.calibration) << summary.failure;
    EXPECT_THAT(summary.calibration->head_from_device, IsNearPose(head_from_device, 1e-6, 1e-6)) << method;
  }
}

TEST(Estimator, GetsTheMeasurementsAndNothingElse) {
  const Workspace here;
  const auto keys_of = [](const json& object) {
    std::string keys;
    for (const auto& item : object.items()) keys += item.key() + " ";
    return keys;
  };
  ASSERT_TRUE(ends_with(here.shell("plumbline run " + kCalibrate + mine("tee sent | " + kAnswers) +
                                   "--out out && tail -1 sent >last && tail -1 out/device.tum >row"),
                        0));
  const json request = json::parse(here.read("last"));
  EXPECT_EQ(keys_of(request), "at_rest device floor robot type ");
  EXPECT_EQ(request["at_rest"], true);
  std::istringstream row(here.read("row"));
  for (const json& sent : request["device"].back()) {
    double recorded = NAN;
    row >> recorded;
    EXPECT_NEAR(sent.get<double>(), recorded, 1e-5);
  }

  const ShellResult silent =
      here.shell("plumbline run " + kCorrect + mine("tee sent | sed -un '/tick/s/.*/{}/p'") +
                 "--set device.rate=10 --json");
  EXPECT_TRUE(ends_with(silent, 0, {"'mine' had an estimate on only 0"}));
  EXPECT_FALSE(json::parse(silent.out)["metrics"].contains("max_drift_mine_m"));
  std::istringstream sent(here.read("sent"));
  std::string line;
  std::getline(sent, line);
  EXPECT_EQ(keys_of(json::parse(line)), "head_from_device type ");
  int ticks = 0;
  int poses = 0;
  for (; std::getline(sent, line); ++ticks) {
    const json tick = json::parse(line);
    ASSERT_EQ(keys_of(tick), "device floor head odometry time type ");
    poses += tick["device"].is_null() ? 0 : 1;
  }
  EXPECT_EQ(ticks, 100);
  EXPECT_NEAR(poses, 10, 1);
}

TEST(Estimator, EachFaultFailsOneTrialAndLeavesNoProcess) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"exit 7", "exited with status 7"},
      {"kill -KILL $$", "signal 9"},
      {"sleep 60", "within 0.5 s"},
      {"exec >&-; sleep 60", "within 0.5 s"},
      {"yes 'my last words' >&2", "within 0.5 s"},
      {"cat /dev/zero", "without ending the line"},
      {"yes {}", "out of turn"},
      {R"(printf 'hello, "\377\n')", "one JSON object"},
      {"echo {}", "seven finite numbers"},
      {R"(echo '{"head_from_device": [NaN, 0, 0, 0, 0, 0, 1]}')", "finite"},
      {R"(echo '{"head_from_device": [1e300, 0, 0, 0, 0, 0, 1]}')", "finite"},
      {R"(echo '{"head_from_device": [0, 0, 0, 0, 0, 0, 2]}')", "unit length"},
      {R"(echo '{"head_from_device": [0, 0, 0, 0, 0, 0, 1], "covariance": [1]}')", "six rows"}};
  for (const auto& [fault, reason] : faults) {
    SCOPED_TRACE(fault);
    const Workspace here;
    const std::string program = fmt::format(
        "{}if mkdir once 2>&-; then read -r line; printf 'my last\\nwords\\n' >&2; {}; sleep 60; else {}; fi",
        kSpawns, fault, kAnswers);
    const std::string sweep = "plumbline sweep " + kCalibrate + mine(program) +
                              "--estimator-timeout 0.5 --trials 3 --jobs 1 --out out";
    EXPECT_EQ(result_of(here, sweep)["cells"][0]["failed"], 1);
    EXPECT_THAT(here.read("out/trials.csv"), AllOf(HasSubstr(reason), HasSubstr("my last words")));
    EXPECT_EQ(here.shell("wc -l <pids; " + kSurvivors).out, "6\n");
    EXPECT_THAT(here.shell(sweep + " --resume").err, HasSubstr("after 3 of 3"));
  }
}

TEST(Estimator, ARunSaysWhyItHasNoAnswer) {
  const Workspace here;
  const auto run = [&](const std::string& arguments) { return here.shell("plumbline run " + arguments); };
  EXPECT_TRUE(ends_with(run(kCalibrate + mine("./missing")), 3, {"127", "./missing"}));
  EXPECT_TRUE(ends_with(run(kCalibrate + mine(R"(printf '%s\n' '{"failure": "too\nfew"}')")), 3,
                        {"gave up: too few"}));
  // The request is larger than a pipe.
  EXPECT_TRUE(ends_with(run("horizontal --set physics=kinematic --set floor_readings=1000 --set method=mine "
                            "--estimator-timeout 0.2 " +
                            mine("sleep 60")),
                        3, {"within 0.2 s"}));
  EXPECT_TRUE(ends_with(run(kCorrect + mine("sed -u 's/.*/{}/'")), 3, {"out of turn"}));
  EXPECT_TRUE(ends_with(run(kCorrect + mine(R"(sed -un '/tick/s/.*/{"pose": 1}/p')")), 3, {"map_from_foot"}));
}

TEST(Estimator, NoProcessOutlivesAnInterruptedSweep) {
  for (const char* signal : {"INT", "KILL"}) {
    const Workspace here;
    const ShellResult result = here.shell(fmt::format(
        "plumbline sweep {}{}--trials 9 --jobs 1 --out out & "
        "for i in $(seq 200); do [ -e ready ] || sleep 0.05; done; kill -{} $!; wait; "
        "for i in $(seq 100); do [ -z \"$({survivors})\" ] || sleep 0.05; done; wc -l <pids; {survivors}",
        kCalibrate, mine(kSpawns + "touch ready; sleep 60"), signal, fmt::arg("survivors", kSurvivors)));
    EXPECT_EQ(result.out, "3\n") << signal;
  }
}

TEST(Estimator, RefusesBadNamesAndStartsOnlyWhenAsked) {
  const Workspace here;
  for (const char* option : {"mine", "mine=", "=cat", "2x=cat", "a,b=cat", "Best=cat", "paper=cat",
                             "head-pivot=cat", "a=cat --estimator a=cat", "a=cat --estimator-timeout 0"})
    EXPECT_TRUE(ends_with(here.shell(std::string("plumbline run two_way --estimator ") + option), 2,
                          {"--estimator"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run two_way " + mine("touch started")), 0, {"method=mine"}));
  EXPECT_TRUE(ends_with(here.shell("plumbline run " + kCalibrate + mine("touch started; " + kAnswers) +
                                   "--out out && rm started && plumbline run out/scenario.yaml"),
                        2, {"'mine'"}));
  EXPECT_FALSE(here.has("started"));
}

TEST(Estimator, ResumesOnlyWithItsProgramAndRunsAgainWhatAnEditOutdates) {
  const Workspace here;
  const std::string sweep =
      "plumbline sweep two_way --set physics=kinematic --vary method=paper,mine --trials 5 --jobs 1 --out "
      "out --resume ";
  here.write("my program.sh", "echo >>starts; " + kAnswers);
  const std::string program = mine("sh 'my program.sh' starts");
  ASSERT_TRUE(ends_with(here.shell(sweep + program), 0));
  EXPECT_TRUE(ends_with(here.shell(sweep + program), 0, {"after 10 of 10"}));
  EXPECT_TRUE(ends_with(here.shell(sweep), 2, {"'mine'", "--estimator"}));
  EXPECT_EQ(here.read("starts"), "\n");
  EXPECT_TRUE(ends_with(here.shell("echo ' # edited' >>my*.sh; " + sweep + program), 0, {"5 of its 10"}));
  EXPECT_TRUE(ends_with(here.shell(sweep + mine(kAnswers)), 0, {"5 of its 10"}));

  const std::string ours = "plumbline sweep " + kCorrect + "--trials 1 --out ours --resume ";
  EXPECT_TRUE(
      ends_with(here.shell(ours + "&& " + ours + mine("instant_estimator")), 2, {"--estimator mine"}));
}

#ifdef PLUMBLINE_WITH_MPI
TEST(Estimator, RanksGiveTheRowsOfOneProcess) {
  const Workspace here;
  const std::string sweep =
      "plumbline sweep " + kCorrect + mine("upright_correction") + "--trials 30 --jobs 1 --out ";
  ASSERT_TRUE(ends_with(
      here.shell(sweep +
                 "one && mpirun $([ $(id -u) = 0 ] && echo --allow-run-as-root) --oversubscribe -n 2 " +
                 sweep + "two"),
      0, {"2 ranks"}));
  EXPECT_EQ(here.read("one/trials.csv"), here.read("two/trials.csv"));
  EXPECT_THAT(here.read("two/trials.csv"), Not(HasSubstr("The estimator")));
}
#endif

}  // namespace
}  // namespace plumbline
