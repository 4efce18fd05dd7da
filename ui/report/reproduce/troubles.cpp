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

void add_troubles(Document& document) {
  constexpr size_t kTrials = 2;
  const std::vector<TroubleScore> scores = score_troubles(kTrials, kReportSeed);
  Table table{"troubles", {"trouble"}};
  size_t losses = 0;
  size_t beyond = 0;
  size_t false_alarms = 0;
  size_t failed = 0;
  for (const TroubleScore& score : scores) {
    if (table.rows.empty() || table.rows.back()[0] != score.trouble) table.rows.push_back({score.trouble});
    if (table.rows.size() == 1) table.columns.push_back(score.scenario);
    const char* verdict = score.best > score.allowed() ? " LOSES" : score.best > score.rule ? " loses" : "";
    table.rows.back().push_back(fmt::format("{} / {}{}", milli(score.best), milli(score.rule), verdict));
    losses += score.best > score.rule ? 1 : 0;
    beyond += score.best > score.allowed() ? 1 : 0;
    false_alarms += score.false_alarms;
    failed += score.failed;
  }
  document.heading("The troubles of real hardware");
  document.paragraph(
      fmt::format("Each cell has the largest drift in mm of 'best', and then of the better of the head pivot "
                  "and the device pivot, as means of {} kinematic trials. 'best' loses in {} of the {} "
                  "cells, and in {} of them by more than 10 % plus 1 mm (in capitals). {} trials asked for a "
                  "calibration although the mount was right within 15 mrad, and {} failed. "
                  "'plumbline scenarios troubles' prints each trouble's settings, and 'plumbline sweep "
                  "troubles --out DIR' runs more.",
                  kTrials, losses, scores.size(), beyond, false_alarms, failed));
  document.table(table);
}

}  // namespace plumbline
