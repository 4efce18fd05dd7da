#include "stored_sweep.hpp"

#include <fmt/format.h>

#include "engine/estimators.hpp"
#include "engine/external/programs.hpp"
#include "engine/registry.hpp"
#include "io/text/numbers.hpp"
#include "plumbline/error.hpp"
#include "result_json.hpp"

namespace plumbline {
namespace {

[[noreturn]] void refuse(const KeyFile& stored, const std::string& key, const std::string& was,
                         const std::string& now) {
  stored.text().fail(
      0, fmt::format("this sweep was made with other settings: {} was {} and is now {}. Resume with the same "
                     "settings, or choose another --out.",
                     quote(key), was, now));
}

/// Whether a setting moves a key, or one of its components, from the default. The field keeps its value.
bool moves(const Schema& defaults, const Field& field, const Setting& setting) {
  if (setting.key != field.key && !setting.key.starts_with(field.key + ".")) return false;
  const std::string before = field.get();
  try {
    defaults.find(setting.key).set(setting.value);
  } catch (const InputError&) {
    return false;  // The plan reports it, with its place.
  }
  const bool moved = field.get() != before;
  field.set(before);
  return moved;
}

std::vector<Setting> settings_in(const SweepRequest& request) {
  std::vector<Setting> all = request.scenario.settings;
  std::ranges::copy(request.scenario.overrides, std::back_inserter(all));
  for (const Axis& axis : request.axes) {
    for (const NamedCase& one : axis.cases) {
      if (one.scenario) std::ranges::copy(one.scenario->settings, std::back_inserter(all));
    }
  }
  return all;
}

/// They become overrides, so that the commands that replay a trial have them too.
std::vector<std::string> hold_newer_keys_at_defaults(SweepRequest& request, const KeyFile& stored) {
  const auto setup = std::ranges::find(experiment_kinds(), request.scenario.experiment, [](const auto& kind) {
                       return std::string(kind.name);
                     })->make();
  Schema defaults;
  setup->describe(defaults);
  const std::vector<Setting> given = settings_in(request);
  std::vector<std::string> held;
  for (const Field& field : defaults.fields()) {
    if (stored.find("scenario." + field.key) != nullptr || stored.find("vary." + field.key) != nullptr)
      continue;
    bool moved = false;
    for (const Setting& setting : given) {
      if (!moves(defaults, field, setting)) continue;
      if (setting.origin == "--set") refuse(stored, setting.key, "not set", quote(setting.value));
      moved = true;
    }
    if (!moved) continue;
    request.scenario.set({field.key, field.get(), stored.text().name});
    held.push_back(quote(field.key));
  }
  return held;
}

/// What stands between the axes and `failure`. Nothing if the header is not of this kind.
std::vector<std::string> metrics_in(const std::string& header, const SweepPlan& plan) {
  const std::vector<std::string> columns = split(header, ',');
  const size_t first = 2 + plan.axes().size();
  if (columns.size() <= first + 1) return {};
  return {columns.begin() + static_cast<std::ptrdiff_t>(first), columns.end() - 1};
}

/// The stored sweep has only their names: a file never supplies a command.
void require_stored_programs(const KeyFile& stored) {
  for (const KeyEntry& entry : stored.entries()) {
    if (!entry.key.starts_with("revisions.correction ") &&
        !entry.key.starts_with("revisions.calibration method "))
      continue;
    const std::string name = entry.key.substr(entry.key.rfind(' ') + 1);
    if (corrections().find(name) != nullptr || calibration_methods().find(name) != nullptr) continue;
    stored.text().fail(0, fmt::format("this sweep was made with the estimator {}. Give its --estimator "
                                      "NAME=COMMAND again, or choose another --out.",
                                      quote(name)));
  }
}

/// The stored columns have no place for another correction.
void refuse_added_programs(const KeyFile& stored, const SweepPlan& plan) {
  for (const Revision& revision : plan.cells().front().scenario->setup().revisions()) {
    const std::string name = revision.estimator.substr(revision.estimator.rfind(' ') + 1);
    if (registered_programs().find(name) != nullptr &&
        stored.find("revisions." + revision.estimator) == nullptr)
      refuse(stored, "--estimator " + name, "not given", "given");
  }
}

}  // namespace

ResumedPlan resumed_plan(SweepRequest request, const StoredSweep& stored) {
  const KeyFile settings(stored.settings);
  settings.check_format();
  if (const std::string was = settings.word("scenario.experiment"); was != request.scenario.experiment)
    refuse(settings, "experiment", quote(was), quote(request.scenario.experiment));
  require_stored_programs(settings);
  const std::vector<std::string> held = hold_newer_keys_at_defaults(request, settings);
  ResumedPlan resumed{request.plan()};
  check_same_settings(settings, resumed.plan);
  refuse_added_programs(settings, resumed.plan);
  if (!held.empty()) {
    resumed.notes.push_back(fmt::format(
        "The sweep keeps the settings it began with, so these newer keys stay at their defaults: {}.",
        fmt::join(held, ", ")));
  }
  const size_t offered = resumed.plan.metrics().size();
  // The journal refuses a header that this does not reproduce.
  resumed.plan.keep_metrics(metrics_in(stored.header, resumed.plan));
  if (const size_t kept = resumed.plan.metrics().size(); kept < offered) {
    resumed.notes.push_back(fmt::format(
        "The sweep keeps the {} metrics it began with. A new sweep would have {}.", kept, offered));
  }
  return resumed;
}

void check_same_settings(const KeyFile& stored, const SweepPlan& plan) {
  const KeyFile now({"", sweep_settings_json(plan)});
  const auto shown = [](const KeyEntry* entry) {
    return entry == nullptr ? "not set" : quote(fmt::format("{}", fmt::join(entry->values, ",")));
  };
  const auto varied = [](const KeyFile& file) {
    KeyEntry keys{"vary"};
    for (const KeyEntry& entry : file.entries()) {
      if (entry.key.starts_with("vary.")) keys.values.push_back(entry.key.substr(5));
    }
    return keys;
  };
  const auto compare = [&](const KeyEntry& old, const KeyEntry* current) {
    const auto same = [](const std::string& a, const std::string& b) {
      return a == b || (a.find_first_of(".e") != std::string::npos && parse_number(a) &&
                        parse_number(a) == parse_number(b));
    };
    if (current != nullptr && std::ranges::equal(old.values, current->values, same)) return;
    refuse(stored, old.key.starts_with("scenario.") ? old.key.substr(9) : old.key, shown(&old),
           shown(current));
  };
  const KeyEntry now_varied = varied(now);
  compare(varied(stored), &now_varied);
  for (const KeyEntry& entry : stored.entries()) {
    if (entry.key != "version" && entry.key != "name" && !entry.key.starts_with("revisions."))
      compare(entry, now.find(entry.key));
  }
}

std::vector<std::string> changed_estimators(const KeyFile& stored, const SweepPlan::Cell& cell) {
  std::vector<std::string> changed;
  for (const Revision& revision : cell.scenario->setup().revisions()) {
    // Release 1.0 stored none, and all its estimators are revision 1.
    if (stored.number("revisions." + revision.estimator, 1) != revision.number)
      changed.push_back(revision.estimator);
  }
  return changed;
}

}  // namespace plumbline
