#include "study_file.hpp"

#include <fmt/format.h>

#include "engine/noise_sources.hpp"
#include "io/text/numbers.hpp"
#include "plumbline/error.hpp"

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

/// The entries cases.AXIS.NUMBER.KEY, which come in the file's order.
void add_to_case(const KeyFile& file, const KeyEntry& entry, const std::filesystem::path& folder,
                 SweepRequest& request) {
  const std::vector<std::string> parts = split(entry.key, '.');
  if (parts.size() == 2 && entry.is_list && entry.values.empty() &&
      std::ranges::count(request.axes, parts[1], &Axis::key) > 0)
    return;  // The list itself, after its items.
  const bool is_word = parts.size() > 1 && std::ranges::all_of(parts[1], [](unsigned char letter) {
                         return std::isalnum(letter) != 0 || letter == '_';
                       });
  if (parts.size() < 4 || !is_word || !parse_whole_number(parts[2])) {
    file.fail(entry,
              "is not a list of cases. Under 'cases', write a word and a list for it, as in "
              "'trouble: [{name: late, noise.joint_lag: 1}]'.");
  }
  const std::string prefix = fmt::format("cases.{}.{}.", parts[1], parts[2]);
  if (file.find(prefix + "name") == nullptr) file.fail(entry, "is in a case without a 'name'. Add one.");
  Setting setting = to_setting(file, entry);
  setting.key.erase(0, prefix.size());
  if (request.axes.empty() || request.axes.back().key != parts[1] || request.axes.back().cases.empty())
    request.axes.push_back({parts[1], {}, setting.origin});
  Axis& axis = request.axes.back();
  if (axis.cases.size() <= parse_whole_number(parts[2])) {
    const std::string name = file.word(prefix + "name");
    if (std::ranges::count(axis.values, name) > 0)
      file.fail(entry, fmt::format("is in a second case named {}. Rename one.", quote(name)));
    axis.values.push_back(name);
    axis.cases.emplace_back();
  }
  if (setting.key == "scenario") {
    if (axis.cases.back().scenario.emplace(ScenarioSource::load(setting.value, folder)).experiment !=
        request.scenario.experiment)
      file.fail(entry, fmt::format("is another kind of experiment. Choose one of the study's kind, {}.",
                                   quote(request.scenario.experiment)));
  } else if (setting.key != "name") {
    axis.cases.back().settings.push_back(setting);
  }
}

void remove_from_cases(std::vector<Axis>& axes, const std::string& key) {
  for (Axis& axis : axes) {
    for (NamedCase& one : axis.cases)
      std::erase_if(one.settings, [&](const Setting& setting) { return setting.key == key; });
  }
}

Axis chosen_cases(const Axis& all, Axis chosen) {
  for (const std::string& name : chosen.values) {
    const size_t place = std::ranges::find(all.values, name) - all.values.begin();
    if (place == all.values.size()) {
      throw InputError(fmt::format("{}: {} has no case {}. Choose among: {}.", chosen.origin, quote(all.key),
                                   quote(name), fmt::join(all.values, ", ")));
    }
    chosen.cases.push_back(all.cases[place]);
  }
  return chosen;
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
    } else if (entry.key == "cases" || entry.key.starts_with("cases.")) {
      add_to_case(file, entry, folder, request);
    } else if (entry.key == "expect" || entry.key.starts_with("expect.")) {
      if (entry.key != "expect" || entry.values.empty())
        file.fail(entry, "must be a list of limits, as in 'expect: [mean(position_error_m) <= 0.008]'.");
      for (const std::string& text : entry.values)
        request.expectations.push_back(Expectation::parse(text, setting.origin));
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
      file.fail(entry, "is an unknown key for a study." +
                           suggest(entry.key, {"trials", "seed", "description", "budget", "set.KEY",
                                               "vary.KEY", "cases", "expect"}));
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
  remove_from_cases(axes, setting.key);
  scenario.set(setting);
}

void SweepRequest::vary(const Axis& axis) {
  if (const auto same = std::ranges::find(axes, axis.key, &Axis::key);
      same != axes.end() && !same->cases.empty()) {
    *same = chosen_cases(*same, axis);
    return;
  }
  remove_from_cases(axes, axis.key);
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
