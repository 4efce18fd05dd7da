#pragma once

#include "curves.hpp"
#include "plot.hpp"
#include "session.hpp"

namespace plumbline {

struct LegendEntry {
  std::string name;
  Color color = Color::kBlack;
  bool dashed = false;
};

std::vector<LegendEntry> legend_of(const std::vector<Curve>& curves);
/// A click on an entry hides or shows it everywhere in the session.
void draw_legend(const std::vector<LegendEntry>& entries, Session& session);

/// A pinned run's curve is pale.
void draw_curve(const Plot& plot, const Curve& curve);
/// Marks the timeline's place, and each curve's value there.
void draw_present(const Plot& plot, const std::vector<Curve>& curves, double time);

}  // namespace plumbline
