#include "study_file.hpp"

#include <fmt/format.h>

#include "engine/noise_sources.hpp"
#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

std::uint64_t whole_number(const KeyFile& file, const KeyEntry& entry, std::uint64_t least) {
  const std::string text = file.word(entry.key);
  const auto value = parse_whole_number(text);
  if (!value || *value < least) {
    file.fail(entry, fmt::format("is {}, but must be a whole number of {} or more.", quote(text), least));
  }
  return *value;
}

}  // namespace

SweepRequest SweepRequest::parse_study(const KeyFile& file, const std::filesystem::path& folder) {
  file.check_format();
  SweepRequest request{ScenarioSource::load(file.word("scenario"), folder)};
  for (const KeyEntry& entry : file.entries()) {
    Setting setting = to_setting(file, entry);
    setting.key.erase(0, setting.key.find('.') + 1);
    if (entry.key.starts_with("set.")) {
      request.scenario.set(setting);
    } else if (entry.key.starts_with("vary.")) {
      if (entry.values.empty()) file.fail(entry, "has no values. Give a list, or a range such as lin:0:1:5.");
      request.axes.push_back(entry.is_list ? Axis{setting.key, entry.values, setting.origin}
                                           : Axis::parse(setting));
    } else if (entry.key == "trials") {
      request.trials = whole_number(file, entry, 1);
    } else if (entry.key == "seed") {
      request.seed = whole_number(file, entry, 0);
    } else if (entry.key == "description") {
      request.description = setting.value;
    } else if (entry.key == "budget") {
      if (setting.value != "true" && setting.value != "false") file.fail(entry, "must be true or false.");
      request.budget = setting.value == "true";
    } else if (entry.key != "format" && entry.key != "scenario") {
      file.fail(entry,
                "is an unknown key for a study." +
                    suggest(entry.key, {"trials", "seed", "description", "budget", "set.KEY", "vary.KEY"}));
    }
  }
  return request;
}

SweepRequest SweepRequest::load(const std::string& name_or_path) {
  std::error_code error;
  if (kScenarios.has(name_or_path)) return {ScenarioSource::load(name_or_path)};
  if (!kStudies.has(name_or_path) && !std::filesystem::exists(name_or_path, error)) {
    std::vector<std::string> names = kScenarios.names();
    for (const std::string& name : kStudies.names()) names.push_back(name);
    throw InputError(
        fmt::format("{}: there is no such file, and no shipped scenario or study of that name.{}",
                    name_or_path, suggest(name_or_path, names)));
  }
  const std::filesystem::path path = kStudies.find(name_or_path);
  const KeyFile file = KeyFile::read(path);
  return file.find("scenario") == nullptr ? SweepRequest{ScenarioSource::load(name_or_path)}
                                          : parse_study(file, path.parent_path());
}

void SweepRequest::set(const Setting& setting) {
  std::erase_if(axes, [&](const Axis& axis) { return axis.key == setting.key; });
  scenario.set(setting);
}

void SweepRequest::vary(const Axis& axis) {
  std::erase_if(axes,
                [&](const Axis& other) { return other.key == axis.key && other.origin != axis.origin; });
  axes.push_back(axis);
}

SweepPlan SweepRequest::plan() const {
  std::vector<Axis> all = axes;
  if (budget) all.push_back({kBudgetKey, active_noise_sources(Scenario(scenario).schema()), "--budget"});
  return {scenario, all, trials, seed};
}

}  // namespace plumbline
