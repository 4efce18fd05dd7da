// What a session tells the user: the files that it saves, and the names and differences of its runs.

#include <fmt/format.h>

#include "plumbline/error.hpp"
#include "session.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

/// The first of stem.ext, stem-2.ext, ... that nothing has taken.
fs::path unused_path(const std::string& stem, const std::string& extension) {
  std::error_code error;
  fs::path path = stem + extension;
  for (int number = 2; fs::exists(fs::symlink_status(path, error)); ++number)
    path = fmt::format("{}-{}{}", stem, number, extension);
  return path;
}

}  // namespace

void Session::save(const std::string& subject, const std::string& extension, std::string content) {
  std::string words = lowercase(subject);
  std::ranges::replace_if(
      words, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
  const fs::path path = unused_path(
      fs::path(scenario().source().name).stem().string() + (words.empty() ? "" : "-" + words), extension);
  notice.clear();
  try {
    write_file(path, std::move(content));
    std::error_code no_folder;
    notice = "Saved " + (fs::current_path(no_folder) / path).string();
    failure.clear();
  } catch (const InputError& problem) {
    failure = fmt::format("Nothing was saved. {}", problem.what());
  }
}

std::string Session::pinned_difference() const {
  std::vector<std::string> parts;
  const auto compare = [&](const std::string& key, const auto& before, const auto& now) {
    if (before != now) parts.push_back(fmt::format("{} {} (now {})", key, before, now));
  };
  const std::vector<Field>& fields = scenario().schema().fields();
  for (const Field& before : pinned_->scenario()->schema().fields()) {
    const auto now = std::ranges::find(fields, before.key, &Field::key);
    if (now != fields.end()) compare(before.key, before.get(), now->get());
  }
  compare("seed", pinned_trial_.seed, trial_.seed);
  compare("trial", pinned_trial_.trial, trial_.trial);
  constexpr size_t kMostNamed = 2;  // More would crowd the plots out.
  if (parts.size() > kMostNamed)
    return fmt::format("with {} and {} more differences", parts[0], parts.size() - 1);
  return parts.empty() ? "with the same settings" : fmt::format("with {}", fmt::join(parts, " and "));
}

std::vector<std::string> Session::legend_names() const {
  std::set<std::string> names;
  run_->inspect([&](const LiveRun::State& state) {
    for (const Signal& signal : state.history.signals()) names.insert(signal.name);
    for (const Snapshot& snapshot : state.history.snapshots()) {
      for (const SharedLayer& layer : snapshot.scene.layers) names.insert(layer->name);
      for (const Mark& mark : snapshot.scene.marks) names.insert(mark.label);
    }
  });
  return {names.begin(), names.end()};
}

}  // namespace plumbline
