#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "support/matchers.hpp"
#include "sweep/paired_differences.hpp"
#include "sweep/verdicts.hpp"

namespace plumbline {
namespace {

using nlohmann::json;

const std::string kTwoWay = "plumbline sweep two_way --set physics=kinematic --trials 200 ";

SweepPlan plan_over(const std::string& varied, size_t trials) {
  return {ScenarioSource::load("two_way"), {Axis::parse(Setting::parse(varied))}, trials, 1};
}

/// Rows with these position errors. NaN is a failed trial.
SweepResults results_with(const SweepPlan& plan, const std::vector<double>& errors) {
  SweepResults results(plan);
  for (const double error : errors) {
    Outcome outcome{std::vector<double>(plan.metrics().size(), NAN), "why"};
    outcome.metrics[0] = error;
    if (std::isnan(error)) outcome.metrics.clear();
    results.append(outcome);
  }
  return results;
}

TEST(Expectations, EachStatisticAndSenseOnKnownValues) {
  const SweepPlan plan = plan_over("method=best", 6);
  const SweepResults results = results_with(plan, {2, NAN, 1, 11, 4, 3});
  for (const auto& [text, value, met, worst] : {std::tuple("mean(position_error_m) <= 4.3", 4.2, true, 3),
                                                {" median ( position_error_m )>=3", 3, true, 2},
                                                {"p95(position_error_m)<=9", 9.6, false, 3},
                                                {"min(position_error_m) >= 1.5", 1, false, 2},
                                                {"max(position_error_m) <= 1.1e1", 11, true, 3},
                                                {"failed <= 1", 1, true, 1},
                                                {"failed <= 0", 1, false, 1}}) {
    const std::vector<Judgement> judgements = judge(results, {Expectation::parse(text)});
    EXPECT_NEAR(judgements[0].verdicts[0].value, value, 1e-12) << text;
    EXPECT_EQ(judgements[0].met(), met) << text;
    EXPECT_EQ(judgements[0].verdicts[0].worst_trial, worst) << text;
    EXPECT_EQ(judgements.size(), text[0] == 'f' ? 1 : 2) << text;
  }
  for (const char* text : {"max(x_axis_error_rad) <= 9", "min(x_axis_error_rad) >= -9"})
    EXPECT_FALSE(judge(results, {Expectation::parse(text)})[0].met()) << text;
  EXPECT_THAT(judge(results, {}), IsEmpty());
}

TEST(Expectations, CrossingsInEitherDirectionAndAnyOrder) {
  const SweepPlan plan = plan_over("motion.scale=1,0.25,0.5,0", 1);
  const auto crossings = [&](const std::vector<double>& errors) {
    return judge(results_with(plan, errors), {Expectation::parse("mean(position_error_m) <= 9")})[0]
        .profiles.at(0)
        .crossings;
  };
  const std::vector<Crossing> square = crossings({16, 1, 4, 0});
  ASSERT_THAT(square, SizeIs(1));
  EXPECT_NEAR(square[0].estimate, 0.75, 1e-12);
  const std::vector<Crossing> valley = crossings({NAN, 4, 4, 14});
  ASSERT_THAT(valley, SizeIs(2));
  EXPECT_EQ(valley[0].met_at, 0.25);
  EXPECT_NEAR(valley[0].estimate, 0.125, 1e-12);
  EXPECT_EQ(valley[1].missed_at, 1);
  EXPECT_TRUE(std::isnan(valley[1].estimate));
}

TEST(Expectations, ExitStatusValuesAndReplay) {
  const Workspace here;
  const ShellResult met = here.shell(kTwoWay + "--expect 'mean(position_error_m) <= 0.009'");
  ASSERT_TRUE(ends_with(met, 0));
  EXPECT_THAT(met.out, AllOf(HasSubstr("<= 0.009"), HasSubstr("plumbline run two_way"), HasSubstr("is met")));
  EXPECT_EQ(here.shell("ls").out, "");
  const ShellResult missed = here.shell(kTwoWay + "--json --expect 'max(position_error_m) <= 0.009'");
  ASSERT_TRUE(ends_with(missed, 4, {"MISSED", "plumbline run two_way"}));
  const json verdicts = json::parse(missed.out)["expectations"];
  ASSERT_EQ(verdicts.size(), 1);
  EXPECT_EQ(verdicts[0]["met"], false);
  EXPECT_EQ(json::parse(here.shell(verdicts[0]["replay"].get<std::string>() + " --json")
                            .out)["metrics"]["position_error_m"],
            verdicts[0]["value"]);
  const std::string still = kTwoWay + "--set motion.scale=0 --expect 'failed <= 200' ";
  EXPECT_TRUE(ends_with(here.shell(still), 0));
  EXPECT_TRUE(ends_with(here.shell(still + "--expect 'mean(position_error_m) <= 1'"), 4));
}

TEST(Expectations, BadOnesExitTwoBeforeAnyTrial) {
  const Workspace here;
  for (const auto& [text, complaint] :
       {std::pair("mean(positon_error) <= 1", "Did you mean 'position_error_m'"),
        {"p99(position_error_m) <= 1", "'p95'"},
        {"mean(position_error_m) < 1", "<= or >="},
        {"position_error_m <= 1", "STATISTIC(METRIC)"},
        {"mean(position_error_m) <= 8mm", "finite number"},
        {"mean(position_error_m) <= nan", "finite number"},
        {"failed <= 0.1", "whole number"},
        {"failed >= 1", "failed <= N"}}) {
    EXPECT_TRUE(
        ends_with(here.shell(fmt::format("{} --out out --expect '{}'", kTwoWay, text)), 2, {complaint}));
    here.write("study.yaml", fmt::format("format: 1\nscenario: two_way\ntrials: 1\nexpect:\n  - {}\n", text));
    EXPECT_TRUE(
        ends_with(here.shell("plumbline sweep study.yaml --out out"), 2, {"study.yaml:4", complaint}));
    EXPECT_FALSE(here.has("out"));
  }
  EXPECT_TRUE(ends_with(here.shell(kTwoWay), 2, {"--out", "--expect"}));
  EXPECT_TRUE(ends_with(here.shell(kTwoWay + "--resume --expect 'failed <= 0'"), 2, {"--out"}));
}

TEST(Expectations, TheCrossingIsWhereTheLimitIsReachedAlsoOnResuming) {
  const Workspace here;
  const std::string limit = "--json --expect 'p95(position_error_m) <= 0.01' ";
  const std::string sweep = kTwoWay + "--vary noise.device_position=log:0.0005:0.008:5 --out out ";
  ASSERT_TRUE(ends_with(here.shell(sweep), 0));
  const ShellResult result = here.shell(sweep + limit + "--resume");
  ASSERT_TRUE(ends_with(result, 4, {"after 1000 of 1000", "holds up to noise.device_position = 0.001"}));
  EXPECT_EQ(result.out, here.read("out/summary.json"));
  EXPECT_THAT(here.read("out/report.html"), HasSubstr("crosses near"));
  const double key = json::parse(result.out)["crossings"][0]["estimate"];
  const json there =
      json::parse(here.shell(fmt::format("{}{}--set noise.device_position={}", kTwoWay, limit, key)).out);
  EXPECT_NEAR(there["expectations"][0]["value"].get<double>(), 0.01, 0.0005);
}

TEST(Expectations, RanksAgreeWithOneProcess) {
#ifndef PLUMBLINE_WITH_MPI
  GTEST_SKIP() << "built without MPI";
#endif
  const Workspace here;
  const std::string mpirun = "mpirun $([ $(id -u) = 0 ] && echo --allow-run-as-root) --oversubscribe -n 2 ";
  const std::string sweep = kTwoWay + "--json --expect 'mean(position_error_m) <= 0.001'";
  const ShellResult shared = here.shell(mpirun + sweep);
  EXPECT_TRUE(ends_with(shared, 4, {"2 ranks"}));
  EXPECT_EQ(shared.out, here.shell(sweep).out);
  EXPECT_TRUE(ends_with(here.shell(mpirun + kTwoWay + "--expect 'mean(error) <= 1'"), 2, {"Did you mean"}));
}

TEST(PairedDifferences, PairByTrialAndLeaveOutFailures) {
  const SweepPlan plan = plan_over("method=paper,best", 5);
  const auto differences = paired_differences(results_with(plan, {10, NAN, 30, 40, 50, 9, 7, 28, NAN, 47}));
  ASSERT_THAT(differences, SizeIs(1));
  EXPECT_EQ(differences[0].subject.name, "best");
  EXPECT_EQ(differences[0].pairs, 3);
  EXPECT_EQ(differences[0].lower, 3);
  EXPECT_DOUBLE_EQ(differences[0].mean, -2);
  EXPECT_NEAR(differences[0].margin, 4.303 / std::sqrt(3), 0.001);
  for (const auto& [freedom, point] : {std::pair(6, 2.447), {10, 2.228}, {30, 2.042}, {1000, 1.962}})
    EXPECT_NEAR(student_t_975(freedom), point, 0.001 * point);
}

TEST(PairedDifferences, BetweenMethodsAndBetweenCorrections) {
  const Workspace here;
  for (const auto& [sweep, count] :
       {std::pair(kTwoWay + "--vary method=paper,best --vary motion.scale=1,0.5", 2),
        {"plumbline sweep head_shake --set physics=kinematic --set duration=3 --trials 3", 10}}) {
    const ShellResult result = here.shell(sweep + " --overwrite --out out");
    ASSERT_TRUE(ends_with(result, 0));
    EXPECT_THAT(result.out, HasSubstr("best is lower"));
    EXPECT_THAT(here.read("out/report.html"), HasSubstr("best is lower"));
    const json summary = json::parse(here.read("out/summary.json"));
    const auto mean_of = [&](const json& side) {
      return summary["cells"][side["cell"].get<size_t>()]["metrics"][side["metric"].get<std::string>()]
                    ["mean"]
                        .get<double>();
    };
    int of_position = 0;
    for (const json& one : summary["differences"]) {
      EXPECT_NEAR(one["mean"].get<double>(), mean_of(one["subject"]) - mean_of(one["baseline"]), 1e-12);
      const std::string metric = one["subject"]["metric"];
      of_position += metric == "position_error_m" || metric.starts_with("max_drift") ? 1 : 0;
    }
    EXPECT_EQ(of_position, count);
  }
}

}  // namespace
}  // namespace plumbline
