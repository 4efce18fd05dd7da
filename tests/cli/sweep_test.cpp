#include <nlohmann/json.hpp>

#include "support/matchers.hpp"
#include "sweep/study_file.hpp"

namespace plumbline {
namespace {

using nlohmann::json;

const std::string kSweep =
    "plumbline sweep two_way --set physics=kinematic --vary motion.scale=1,0,0.5 --trials 20000 ";

TEST(Sweep, VariesListsRangesAndVectorsWithSharedDraws) {
  const Workspace here;
  const ShellResult result = here.shell(
      "plumbline sweep two_way --set physics=kinematic --set noise.joint_angle=0 --set "
      "noise.device_orientation=0 "
      "--set method=best --trials 50 --vary noise.device_position=log:0.0001:0.001:3 "
      "--vary 'device.translation=[0.1,0,0],[0,0,0.2]' --out out --json");
  ASSERT_TRUE(ends_with(result, 0, {"300/300 trials"}));
  EXPECT_EQ(result.out, here.read("out/summary.json"));
  const json cells = json::parse(result.out)["cells"];
  ASSERT_EQ(cells.size(), 6);
  EXPECT_EQ(cells[5]["parameters"],
            json::parse(R"({"noise.device_position": 0.001, "device.translation": [0, 0, 0.2]})"));
  const auto mean = [&](int cell) {
    return cells[cell]["metrics"]["position_error_m"]["mean"].get<double>();
  };
  EXPECT_NEAR(mean(4) / mean(0), 10, 0.01);
  EXPECT_THAT(here.read("out/report.html"),
              AllOf(HasSubstr("Cramer-Rao"), HasSubstr("Heat map"), HasSubstr("Error budget"),
                    HasSubstr("plumbline run two_way")));
}

TEST(Sweep, FailedTrialsAreRowsWithTheirReason) {
  const Workspace here;
  const ShellResult result =
      here.shell("plumbline sweep two_way --vary motion.scale=0 --trials 3 --out out --json");
  ASSERT_TRUE(ends_with(result, 0, {"3 of 3 trials failed"}));
  EXPECT_EQ(json::parse(result.out)["cells"][0]["failed"], 3);
  EXPECT_THAT(here.read("out/trials.csv"), HasSubstr("\n0,2,0,,,,,\"The robot stands still"));
}

TEST(Sweep, ResumesToTheSameBytesAfterAKillAnInterruptOrAFullDisk) {
  const Workspace here;
  ASSERT_TRUE(ends_with(here.shell(kSweep + "--out whole"), 0));
  const auto stop_with = [&](const std::string& signal) {
    return here.shell("set -m; " + kSweep + "--jobs 1 --out " + signal + " & until [ -f " + signal +
                      "/trials.partial.csv ] && [ $(wc -l <" + signal +
                      "/trials.partial.csv) -gt 500 ]; do sleep 0.01; done; kill -" + signal +
                      " $!; wait $!");
  };
  EXPECT_TRUE(ends_with(stop_with("KILL"), 137));
  EXPECT_TRUE(ends_with(stop_with("INT"), 130, {"--resume"}));
  EXPECT_TRUE(
      ends_with(here.shell("ulimit -f 2000; " + kSweep + "--out full"), 2, {"cannot write", "--resume"}));
  for (const std::string folder : {"KILL", "INT", "full"}) {
    EXPECT_FALSE(here.has(folder + "/summary.json"));
    EXPECT_TRUE(
        ends_with(here.shell(kSweep + "--resume --out " + folder + " && diff -rq whole " + folder + " >&2"),
                  0, {"Resuming after"}));
  }
}

TEST(Sweep, ProtectsOtherResultsAndRefusesHugeGrids) {
  const Workspace here;
  const std::string sweep = "plumbline sweep two_way --trials 2 --out out ";
  ASSERT_TRUE(ends_with(here.shell("mkdir out && " + sweep + "&& cp -r out before"), 0));
  EXPECT_TRUE(ends_with(here.shell(sweep), 2, {"--resume", "--overwrite"}));
  EXPECT_TRUE(ends_with(here.shell(sweep + "--resume --seed 2"), 2, {"'seed' was '1' and is now '2'"}));
  EXPECT_TRUE(
      ends_with(here.shell(sweep + "--resume --set noise.floor_point=0.5"), 2, {"noise.floor_point"}));
  EXPECT_TRUE(ends_with(here.shell(sweep + "--resume --vary method=paper,best"), 2, {"vary", "method"}));
  EXPECT_TRUE(ends_with(here.shell("flock out " + sweep + "--resume"), 2, {"another sweep"}));
  EXPECT_TRUE(ends_with(here.shell(sweep + "--resume && diff -r out before >&2"), 0));
  EXPECT_TRUE(ends_with(here.shell(sweep + "--overwrite --seed 2"), 0));
  EXPECT_NE(here.read("out/trials.csv"), here.read("before/trials.csv"));
  EXPECT_TRUE(ends_with(here.shell(sweep + "--vary rate=lin:50:100:1000 --vary head_height=lin:1:2:1000"), 2,
                        {"1000000 cells", "limit"}));
}

TEST(Sweep, ThreeRanksGiveTheSameBytesAndReportErrorsOnce) {
#ifndef PLUMBLINE_WITH_MPI
  GTEST_SKIP() << "built without MPI";
#endif
  const Workspace here;
  const std::string mpirun = "mpirun $([ $(id -u) = 0 ] && echo --allow-run-as-root) --oversubscribe -n 3 ";
  const ShellResult shared =
      here.shell(kSweep + "--out alone >/dev/null && " + mpirun + kSweep + "--out shared --json");
  ASSERT_TRUE(ends_with(shared, 0, {"3 ranks"}));
  EXPECT_EQ(shared.out, here.read("alone/summary.json"));
  EXPECT_TRUE(here.read("shared/trials.csv") == here.read("alone/trials.csv"));
  const ShellResult refused = here.shell(mpirun + kSweep + "--out shared");
  EXPECT_TRUE(ends_with(refused, 2, {"already holds"}));
  EXPECT_EQ(refused.err.find("already holds"), refused.err.rfind("already holds"));
}

TEST(Sweep, EveryShippedStudyRunsAndAUsersIsChecked) {
  const Workspace here;
  for (const std::string& name : kStudies.names()) {
    const ShellResult result = here.shell("plumbline sweep " + name + " --trials 2 --overwrite --out out" +
                                          (name == "troubles" ? " --vary trouble=everything" : ""));
    EXPECT_TRUE(ends_with(result, 0)) << name;
    EXPECT_THAT(result.err, Not(HasSubstr("failed"))) << name;
  }
  here.write("study.yaml", "format: 1\nscenario: two_way\ntrials: 2\nvary:\n  noise.joint_angel: [0, 1]\n");
  EXPECT_TRUE(ends_with(here.shell("plumbline sweep study.yaml --out mine"), 2,
                        {"study.yaml:5", "noise.joint_angle"}));
}

TEST(Sweep, NamedCasesFormAnAxis) {
  const Workspace here;
  const std::string study =
      "format: 1\nscenario: head_shake\ntrials: 1\nset: {physics: kinematic, duration: 4}\ncases:\n  kind:\n"
      "    - {name: plain}\n    - {name: late, scenario: whole_body, noise.joint_lag: 1}\n";
  here.write("study.yaml", study);
  const auto metrics_of = [&](const std::string& command, const char* pointer) {
    return json::parse(here.shell("plumbline " + command + " --json").out).at(json::json_pointer(pointer));
  };
  const std::string alone = "run whole_body --set physics=kinematic --set duration=4 --set noise.joint_lag=";
  EXPECT_EQ(metrics_of("sweep study.yaml --out all", "/cells/1/metrics/max_drift_none_m/max"),
            metrics_of(alone + "1", "/metrics/max_drift_none_m"));
  EXPECT_EQ(metrics_of("sweep study.yaml --vary kind=late --set noise.joint_lag=0.1 --out one",
                       "/cells/0/metrics/max_drift_none_m/max"),
            metrics_of(alone + "0.1", "/metrics/max_drift_none_m"));
  EXPECT_THAT(here.read("all/trials.csv"), HasSubstr("\n1,0,late,"));
  EXPECT_TRUE(ends_with(here.shell("plumbline sweep study.yaml --resume --out all"), 0, {"after 2 of 2"}));
  EXPECT_TRUE(ends_with(here.shell("sed -i 's/late,/late, odometry: false,/' study.yaml && plumbline sweep "
                                   "study.yaml --resume --out all"),
                        2, {"late", "odometry=false"}));
  for (const auto& [line, complaint] : {std::pair("{name: late}", "second case"),
                                        {"{odometry: true}", "'name'"},
                                        {"{name: x, odometri: true}", "odometry"},
                                        {"word", "list of cases"},
                                        {"{name: x, scenario: two_way}", "another kind"}}) {
    here.write("study.yaml", study + "    - " + line + "\n");
    EXPECT_TRUE(ends_with(here.shell("plumbline sweep study.yaml --out bad"), 2, {"study.yaml:", complaint}));
  }
}

/// Written by release 1.0.
const std::string kStored = std::string(PLUMBLINE_SOURCE) + "/tests/stored-sweeps/";

TEST(StoredSweep, KeepsItsColumnsAndSettingsAndRerunsAChangedEstimator) {
  const Workspace here;
  const std::string shake = " --set duration=5 --trials 2";
  const std::string file = std::string(PLUMBLINE_SOURCE) + "/scenarios/whole_body.yaml";
  for (const auto& [name, arguments] : {std::pair("whole_body", "whole_body" + shake),
                                        {"whole_body", file + shake},
                                        {"corridor", "corridor --trials 1"}}) {
    ASSERT_TRUE(
        ends_with(here.shell("rm -rf old new; cp -r " + kStored + name + " old && cp -r old new"), 0));
    const std::string resume = "plumbline sweep " + arguments + " --set physics=kinematic --resume --out new";
    EXPECT_TRUE(
        ends_with(here.shell(resume + " --set noise.joint_backlash=0.01"), 2, {"noise.joint_backlash"}));
    ASSERT_TRUE(ends_with(here.shell(resume), 0, {"correction best", "run again", "'sensor_wait'"}));
    const std::string rows = here.read("new/trials.csv");
    EXPECT_EQ(split(rows, '\n')[0], split(here.read("old/trials.csv"), '\n')[0]);
    EXPECT_NE(rows, here.read("old/trials.csv"));
    EXPECT_EQ(json::parse(here.read("new/summary.json"))["scenario"]["sensor_wait"], "auto");
    const ShellResult again = here.shell(resume);
    EXPECT_TRUE(ends_with(again, 0, {"Resuming after"}));
    EXPECT_THAT(again.err, Not(HasSubstr("run again")));
    EXPECT_EQ(here.read("new/trials.csv"), rows);
  }
}

TEST(StoredSweep, ThePapersMethodGoesOnToTheRowsOfRelease1) {
  const Workspace here;
  ASSERT_TRUE(ends_with(
      here.shell(
          "mkdir cut && cp " + kStored + "two_way/sweep.json cut && head -2 " + kStored +
          "two_way/trials.csv >cut/trials.partial.csv && plumbline sweep two_way --set physics=kinematic "
          "--vary method=paper,best --trials 3 --resume --out cut"),
      0));
  const auto before = split(read_text(kStored + "two_way/trials.csv").content, '\n');
  const auto after = split(here.read("cut/trials.csv"), '\n');
  EXPECT_EQ(after.at(1), before[1]);
  for (const size_t line : {2, 3})
    EXPECT_NEAR(std::stod(split(after.at(line), ',')[3]), std::stod(split(before[line], ',')[3]), 1e-9);
}

TEST(StoredSweep, ARerunKeepsTheOtherCellsAndLosesNothingWhenCutOff) {
  const Workspace here;
  const std::string sweep =
      "plumbline sweep two_way --set physics=kinematic --vary motion.scale=1,0.5 --vary method=paper,best "
      "--trials 300 ";
  // A value that no trial gives shows whether a row was kept.
  const auto mark = [](const char* row) { return std::string(" -e 's/^\\(") + row + "\\),[^,]*/\\1,7/' "; };
  ASSERT_TRUE(ends_with(
      here.shell(
          sweep + "--out whole && sed -i" + mark("2,5,0.5,paper") +
          "whole/trials.csv && cp -r whole old && sed -i" + mark("1,5,1,best") +
          R"(old/trials.csv && sed -i 's/method best": [0-9]*/method best": 0/' old/sweep.json && cp -r old out)"),
      0));
  EXPECT_TRUE(ends_with(here.shell("ulimit -f 40; " + sweep + "--resume --out out"), 2,
                        {"calibration method best has changed", "600 of its 1200", "cannot write"}));
  EXPECT_TRUE(ends_with(here.shell("diff -r -x '*.rerun.*' old out >&2"), 0));
  EXPECT_TRUE(ends_with(here.shell(sweep + "--resume --out out"), 0, {"Resuming after"}));
  EXPECT_THAT(here.read("out/trials.csv"), HasSubstr("\n2,5,0.5,paper,7,"));
  EXPECT_TRUE(ends_with(here.shell("diff -rq -x summary.json -x report.html whole out >&2"), 0));
}

TEST(StoredSweep, EveryRankTakesTheStoredColumns) {
#ifndef PLUMBLINE_WITH_MPI
  GTEST_SKIP() << "built without MPI";
#endif
  const Workspace here;
  const std::string sweep =
      "plumbline sweep whole_body --set physics=kinematic --set duration=5 --trials 40 --resume ";
  EXPECT_TRUE(ends_with(
      here.shell(
          "cp -r " + kStored +
          R"(whole_body alone && sed -i 's/"trials": 2/"trials": 40/' alone/sweep.json && cp -r alone shared && )" +
          sweep +
          "--out alone && mpirun $([ $(id -u) = 0 ] && echo --allow-run-as-root) --oversubscribe -n 3 " +
          sweep + "--out shared && diff -rq alone shared >&2"),
      0, {"3 ranks"}));
}

TEST(Sweep, TheBudgetFindsTheSourcesThatMatter) {
  const Workspace here;
  const json cells = json::parse(
      here.shell("plumbline sweep two_way --set physics=kinematic --trials 200 --budget --out out --json")
          .out)["cells"];
  std::map<std::string, double> error;
  for (const json& cell : cells)
    error[cell["parameters"]["noise.only"]] = cell["metrics"]["position_error_m"]["mean"];
  EXPECT_GT(error.at("device_position"), 0.9 * error.at("all"));
  EXPECT_LT(error.at("joint_angle"), 0.35 * error.at("all"));  // Mostly the hips, through their long lever.
  EXPECT_LT(error.at("odometry"), 1e-9);
}

}  // namespace
}  // namespace plumbline
