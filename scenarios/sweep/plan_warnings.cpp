#include "plan_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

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

}  // namespace plumbline
