#include "scenario.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "external/programs.hpp"
#include "plumbline/error.hpp"
#include "registry.hpp"
#include "robot_choices.hpp"
#include "shipped.hpp"

namespace plumbline {

Setting Setting::parse(const std::string& assignment, const std::string& origin) {
  const size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw InputError(fmt::format("{}: {} has no value. Write KEY=VALUE.", origin, quote(assignment)));
  }
  return {std::string(trim(assignment.substr(0, equals))), assignment.substr(equals + 1), origin};
}

Setting to_setting(const KeyFile& file, const KeyEntry& entry) {
  // Semicolons keep a list's items apart even if they have decimal commas.
  const std::string values = fmt::format("{}", fmt::join(entry.values, "; "));
  return {entry.key, entry.is_list ? "[" + values + "]" : values,
          fmt::format("{}:{}", file.text().name, entry.line)};
}

ScenarioSource ScenarioSource::parse(const KeyFile& file) {
  file.check_format();
  std::vector<std::string> kinds;
  for (const ExperimentKind& kind : experiment_kinds()) kinds.emplace_back(kind.name);
  if (file.find("experiment") == nullptr) {
    file.text().fail(
        0, fmt::format("the key 'experiment' is missing. Add it, with one of: {}.", fmt::join(kinds, ", ")));
  }
  ScenarioSource source{.name = file.text().name, .experiment = file.word("experiment")};
  if (std::ranges::find(kinds, source.experiment) == kinds.end()) {
    file.fail(file.require("experiment"),
              fmt::format("is {}, but must be one of: {}.{}", quote(source.experiment),
                          fmt::join(kinds, ", "), suggest(source.experiment, kinds)));
  }
  for (const KeyEntry& entry : file.entries()) {
    if (entry.key == "description")
      source.description = to_setting(file, entry).value;
    else if (entry.key != "format" && entry.key != "experiment" && !entry.key.starts_with("chosen."))
      source.settings.push_back(to_setting(file, entry));
  }
  return source;
}

ScenarioSource ScenarioSource::load(const std::string& name_or_path, const std::filesystem::path& base) {
  const std::filesystem::path path = kScenarios.find(name_or_path, base);
  ScenarioSource source = parse(KeyFile::read(path));
  if (kScenarios.has(name_or_path))
    source.name = name_or_path;
  else
    source.folder = path.parent_path();
  return source;
}

void ScenarioSource::set(Setting setting) {
  std::erase_if(overrides, [&](const Setting& earlier) { return earlier.key == setting.key; });
  overrides.push_back(std::move(setting));
}

ScenarioSource ScenarioSource::with(const std::vector<std::string>& assignments) const {
  ScenarioSource source = *this;
  for (const std::string& assignment : assignments) source.set(Setting::parse(assignment));
  return source;
}

Scenario::Scenario(ScenarioSource source) : source_(std::move(source)) {
  setup_ = std::ranges::find(experiment_kinds(), source_.experiment, [](const auto& kind) {
             return std::string(kind.name);
           })->make();
  setup_->describe(schema_);
  for (const auto* list : {&source_.settings, &source_.overrides}) {
    for (const Setting& setting : *list) {
      try {
        schema_.find(setting.key).set(setting.value);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {} {}", setting.origin, quote(setting.key), error.what()));
      }
    }
  }
  try {
    setup_->prepare(source_.folder);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source_.name, error.what()));
  }
  note_programs_in(source_);
}

std::string Scenario::to_yaml() const {
  return fmt::format("format: {}\nexperiment: {}\ndescription: {}\n\n{}", kFormat, source_.experiment,
                     yaml_string(source_.description), schema_.to_yaml());
}

std::string Scenario::resolved_yaml() const {
  std::string yaml = to_yaml() + fmt::format("\n{:<35} # A record of this run, not settings.\n", "chosen:");
  for (const auto& [key, value] : choices_of(setup_->robot()))
    yaml += fmt::format("  {}: {}\n", key, yaml_string(value));
  return yaml;
}

std::string replay_command(const ScenarioSource& source, TrialId trial, const std::string& command) {
  std::string text = fmt::format("plumbline {} {}", command, shell_word(source.name));
  for (const Setting& setting : source.overrides)
    text += " --set " + shell_word(setting.key + "=" + setting.value);
  const std::vector<Program> programs = programs_in(source);
  for (const Program& program : programs)
    text += " --estimator " + shell_word(program.name + "=" + program.command);
  if (!programs.empty() && programs.front().timeout != Program::kDefaultTimeout)
    text += fmt::format(" --estimator-timeout {}", programs.front().timeout);
  return text + fmt::format(" --seed {} --trial {}", trial.seed, trial.trial);
}

}  // namespace plumbline
