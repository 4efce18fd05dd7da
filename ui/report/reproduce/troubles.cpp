#include "troubles.hpp"

#include <fmt/format.h>

#include "sweep/study_file.hpp"

namespace plumbline {
namespace {

/// rad. A usual calibration is off by 8 mrad on each axis. One that map jumps have spoilt is worse, and
/// asking for another is then no false alarm.
constexpr double kSoundMount = 0.015;

}  // namespace

std::vector<TroubleScore> score_troubles(size_t trials, std::uint64_t seed) {
  SweepRequest request = SweepRequest::load("troubles");
  request.trials = trials;
  request.seed = seed;
  const Study study(request.plan());
  const SweepResults& results = study.results();
  std::vector<TroubleScore> scores;
  for (const SweepPlan::Cell& cell : results.plan().cells()) {
    const size_t index = scores.size();
    const auto drift = [&](const char* name) {
      return study.summary(fmt::format("max_drift_{}_m", name), index).mean;
    };
    const auto alarms = results.values(index, results.metric_index("recalibrate"));
    const auto turns = results.values(index, results.metric_index("mount_turn_rad"));
    size_t false_alarms = 0;
    for (size_t trial = 0; trial < alarms.size(); ++trial)
      false_alarms += alarms[trial] > 0 && turns[trial] < kSoundMount ? 1 : 0;
    scores.push_back({cell.values[0], cell.values[1], drift("best"),
                      std::min(drift("head_pivot"), drift("device_pivot")), results.failed(index),
                      false_alarms});
  }
  return scores;
}

void add_troubles(Report& report) {
  constexpr const char* kHeading = "The troubles of real hardware";
  Document& document = report.body;
  constexpr size_t kTrials = 2;
  const std::vector<TroubleScore> scores = score_troubles(kTrials, kReportSeed);
  Table table{"troubles", {"trouble"}};
  size_t losses = 0;
  size_t beyond = 0;
  size_t false_alarms = 0;
  size_t failed = 0;
  std::vector<std::string> lost_with;
  for (const TroubleScore& score : scores) {
    if (table.rows.empty() || table.rows.back()[0] != score.trouble) table.rows.push_back({score.trouble});
    if (table.rows.size() == 1) table.columns.push_back(score.scenario);
    const char* verdict = score.best > score.allowed() ? " LOSES" : score.best > score.rule ? " loses" : "";
    table.rows.back().push_back(fmt::format("{} / {}{}", milli(score.best), milli(score.rule), verdict));
    losses += score.best > score.rule ? 1 : 0;
    if (score.best > score.rule && (lost_with.empty() || lost_with.back() != "'" + score.trouble + "'"))
      lost_with.push_back("'" + score.trouble + "'");
    beyond += score.best > score.allowed() ? 1 : 0;
    false_alarms += score.false_alarms;
    failed += score.failed;
  }
  document.heading(kHeading);
  document.paragraph(
      fmt::format("Each cell has the largest drift in mm of 'best', and then of the better of the head pivot "
                  "and the device pivot, as means of {} kinematic trials. 'best' loses in {} of the {} "
                  "cells, and in {} of them by more than 10 % plus 1 mm (in capitals). {} trials asked for a "
                  "calibration although the mount was right within {} mrad, and {} failed. "
                  "'plumbline scenarios troubles' prints each trouble's settings, and 'plumbline sweep "
                  "troubles --out DIR' runs more.",
                  kTrials, losses, scores.size(), beyond, false_alarms, milli(kSoundMount, 0), failed));
  document.begin_fold(fmt::format("All {} cells", scores.size()));
  document.table(table);
  document.end_fold();
  // The first row has no trouble.
  const auto shipped = [&](const char* scenario) {
    return scores.at(std::ranges::find(scores, scenario, &TroubleScore::scenario) - scores.begin());
  };
  report.shortfalls.push_back(
      {"At the start, and without odometry", kHeading,
       fmt::format(
           "In whole_body (kinematic), 'best' drifts by {} mm once it has had time to learn the lag. Counted "
           "from the "
           "first tick that is {} mm, and without odometry {} mm, against {} mm for the papers' better rule.",
           milli(shipped("whole_body").best), milli(shipped("whole_body from the first tick").best),
           milli(shipped("whole_body without odometry").best), milli(shipped("whole_body").rule))});
  if (losses == 0) return;
  const auto worst =
      std::ranges::max(scores, {}, [](const TroubleScore& score) { return score.best - score.rule; });
  report.shortfalls.push_back(
      {"Hardware troubles", kHeading,
       fmt::format(
           "'best' drifts more than the papers' better rule in {} of {} cells, namely with the {} {}. Its "
           "widest loss is {} against {} mm, in {}.",
           losses, scores.size(), lost_with.size() == 1 ? "trouble" : "troubles", listed(lost_with),
           milli(worst.best, 0), milli(worst.rule, 0), worst.scenario)});
}

}  // namespace plumbline
