#include "plan_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "engine/robot_choices.hpp"

namespace plumbline {

std::vector<std::string> plan_warnings(const SweepPlan& plan) {
  struct Tally {
    KeyWarning first;
    size_t cells = 0;
    bool alike = true;
  };
  std::vector<Tally> tallies;
  for (const SweepPlan::Cell& cell : plan.cells()) {
    for (const KeyWarning& warning : cell.scenario->schema().warnings()) {
      const auto found = std::ranges::find_if(
          tallies, [&](const Tally& tally) { return tally.first.subject == warning.subject; });
      Tally& tally = found == tallies.end() ? tallies.emplace_back(Tally{warning}) : *found;
      ++tally.cells;
      tally.alike = tally.alike && tally.first.text == warning.text;
    }
  }
  std::vector<std::string> texts(tallies.size());
  std::ranges::transform(tallies, texts.begin(), [&](const Tally& tally) {
    if (tally.alike && tally.cells == plan.cells().size()) return tally.first.text;
    return fmt::format("In {} of {} cells{}: {}", tally.cells, plan.cells().size(),
                       tally.alike ? "" : ", with the first one's figures", tally.first.text);
  });
  return texts;
}

std::vector<std::string> plan_choices(const SweepPlan& plan) {
  std::vector<std::string> texts;
  for (const SweepPlan::Cell& cell : plan.cells()) {
    std::string text = choices_text(cell.scenario->setup().robot());
    if (std::ranges::count(texts, text) == 0) texts.push_back(std::move(text));
  }
  return texts;
}

void TrialWarnings::add(const Outcome& outcome) {
  for (const std::string& text : outcome.warnings) {
    std::string subject;
    for (const std::string& word : split(text, ' ')) {
      if (!word.empty() && std::isdigit(static_cast<unsigned char>(word.front())) == 0) subject += word;
    }
    if (std::ranges::count(subjects_, subject) > 0) continue;
    subjects_.push_back(std::move(subject));
    texts_.push_back("First in one trial, and not repeated for others: " + text);
  }
}

}  // namespace plumbline
