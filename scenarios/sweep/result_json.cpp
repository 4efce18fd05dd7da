#include "result_json.hpp"

#include <nlohmann/json.hpp>

#include "engine/robot_choices.hpp"
#include "io/text/json.hpp"
#include "io/text/numbers.hpp"
#include "paired_differences.hpp"
#include "plumbline/files.hpp"

namespace plumbline {
namespace {

Json value_of(const Field& field) {
  if (field.kind == Field::Kind::kText || field.kind == Field::Kind::kChoice) return field.get();
  return Json::parse(field.get());
}

Json scenario_of(const Scenario& scenario) {
  Json keys{{"experiment", scenario.source().experiment}};
  for (const Field& field : scenario.schema().fields()) keys[field.key] = value_of(field);
  return keys;
}

Json provenance(const Scenario& scenario, std::uint64_t seed) {
  return {{"format", kFormat},
          {"version", version()},
          {"name", scenario.source().name},
          {"seed", seed},
          {"scenario", scenario_of(scenario)}};
}

/// FNV-1a of a user's file that a scenario names, so that a resumed sweep notices an edit.
std::string checksum(const std::filesystem::path& path) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char byte : read_bytes(path, limits::kDataFileBytes))
    hash = (hash ^ byte) * 0x100000001B3;
  return "fnv1a-" + std::to_string(hash);
}

Json revisions_of(const SweepPlan& plan) {
  Json json = Json::object();
  for (const SweepPlan::Cell& cell : plan.cells()) {
    for (const Revision& revision : cell.scenario->setup().revisions())
      json[revision.estimator] = revision.number;
  }
  return json;
}

Json case_of(const NamedCase& one) {
  Json json{{"set", Json::array()}};
  for (const Setting& setting : one.settings) json["set"].push_back(setting.key + "=" + setting.value);
  if (one.scenario) {
    for (const Setting& setting : one.scenario->settings) json["scenario"][setting.key] = setting.value;
  }
  return json;
}

Json settings_of(const SweepPlan& plan) {
  Json json = provenance(*plan.cells().front().scenario, plan.seed());
  json["trials"] = plan.trials();
  for (const Field& field : plan.cells().front().scenario->schema().fields()) {
    std::error_code error;
    if (field.get().starts_with('/') && std::filesystem::is_regular_file(field.get(), error))
      json["file_checksums"][field.key] = checksum(field.get());
  }
  json["vary"] = Json::object();
  for (const Axis& axis : plan.axes()) {
    if (axis.cases.empty()) json["scenario"].erase(axis.key);
    json["vary"][axis.key] = axis.values;
    for (size_t i = 0; i < axis.cases.size(); ++i)
      json["cases"][axis.key][axis.values[i]] = case_of(axis.cases[i]);
  }
  json["revisions"] = revisions_of(plan);
  return json;
}

Json number_or_null(double value) { return std::isfinite(value) ? Json(value) : Json(); }

void add_judgement(const SweepPlan& plan, const Judgement& judgement, Json& json) {
  const Expectation& expectation = judgement.expectation;
  for (size_t cell = 0; cell < judgement.verdicts.size(); ++cell) {
    const Verdict& verdict = judgement.verdicts[cell];
    Json entry{{"text", expectation.text},
               {"cell", cell},
               {"value", number_or_null(verdict.value)},
               {"met", verdict.met},
               {"limit", expectation.limit},
               {"trials", verdict.count}};
    if (verdict.worst_trial) {
      entry["worst_trial"] = *verdict.worst_trial;
      entry["replay"] = plan.replay_command(cell, *verdict.worst_trial);
    }
    json["expectations"].push_back(std::move(entry));
  }
  const auto axis = numeric_axis(plan);
  if (!axis) return;
  if (!json.contains("crossings")) json["crossings"] = Json::array();
  for (const Profile& profile : judgement.profiles) {
    for (const Crossing& crossing : profile.crossings) {
      const auto place = std::ranges::find(profile.keys, crossing.met_at) - profile.keys.begin();
      json["crossings"].push_back({{"text", expectation.text},
                                   {"key", plan.axes()[*axis].key},
                                   {"cell", profile.cells[place]},
                                   {"met_at", crossing.met_at},
                                   {"missed_at", crossing.missed_at},
                                   {"estimate", number_or_null(crossing.estimate)}});
    }
  }
}

Json difference_of(const SweepPlan& plan, const PairedDifference& difference) {
  const auto side = [&](const PairedDifference::Side& one) {
    return Json{{"name", one.name}, {"cell", one.cell}, {"metric", plan.metric_names()[one.metric]}};
  };
  return {{"subject", side(difference.subject)},
          {"baseline", side(difference.baseline)},
          {"pairs", difference.pairs},
          {"subject_lower", difference.lower},
          {"mean", number_or_null(difference.mean)},
          {"interval", std::isfinite(difference.margin)
                           ? Json{difference.mean - difference.margin, difference.mean + difference.margin}
                           : Json()}};
}

}  // namespace

std::string run_json(const Scenario& scenario, TrialId trial, const Outcome& outcome) {
  Json json{{"format", kFormat}, {"metrics", Json::object()}, {"trial", trial.trial}};
  const auto names = scenario.setup().metric_names();
  for (size_t i = 0; i < outcome.metrics.size(); ++i) {
    if (!std::isnan(outcome.metrics[i])) json["metrics"][names[i]] = outcome.metrics[i];
  }
  json.update(provenance(scenario, trial.seed));
  for (const auto& [key, value] : choices_of(scenario.setup().robot())) json["chosen"][key] = value;
  return json_indented(json);
}

std::string sweep_settings_json(const SweepPlan& plan) { return json_indented(settings_of(plan)); }

std::string with_present_revisions(const Text& stored, const SweepPlan& plan) {
  Json json = Json::parse(stored.content, nullptr, false);
  if (!json.is_object())
    stored.fail(0, "this is not JSON. Restore the file, or start again with --overwrite.");
  json["revisions"] = revisions_of(plan);
  return json_indented(json);
}

std::string summary_json(const SweepResults& results, const std::vector<Judgement>& judgements) {
  const SweepPlan& plan = results.plan();
  Json json = settings_of(plan);
  json["failures"] = results.reasons();
  for (size_t index = 0; index < plan.cells().size(); ++index) {
    Json cell{{"parameters", Json::object()},
              {"trials", plan.trials()},
              {"failed", results.failed(index)},
              {"metrics", Json::object()}};
    for (size_t i = 0; i < plan.axes().size(); ++i) {
      const Axis& axis = plan.axes()[i];
      cell["parameters"][axis.key] = axis.cases.empty()
                                         ? value_of(plan.cells()[index].scenario->schema().find(axis.key))
                                         : Json(plan.cells()[index].values[i]);
    }
    for (size_t metric = 0; metric < plan.metric_names().size(); ++metric) {
      const MetricSummary summary = results.summary(index, metric);
      if (summary.count == 0) continue;
      cell["metrics"][plan.metric_names()[metric]] = {{"mean", summary.mean},     {"median", summary.median},
                                                      {"std", summary.deviation}, {"p95", summary.p95},
                                                      {"max", summary.max},       {"min", summary.min}};
    }
    json["cells"].push_back(std::move(cell));
  }
  for (const PairedDifference& difference : paired_differences(results))
    json["differences"].push_back(difference_of(plan, difference));
  for (const Judgement& judgement : judgements) add_judgement(plan, judgement, json);
  return json_indented(json);
}

}  // namespace plumbline
