#pragma once

#include <span>

#include "axis.hpp"
#include "run_history.hpp"

namespace plumbline {

/// One signal of one run, against time.
struct Curve {
  struct Sample {
    double time = 0;
    Reading reading;
  };

  Signal look;
  std::string
      entry;  ///< The legend's, which a dashed curve shares with the solid one that it is named after.
  bool pinned = false;
  std::vector<Sample> samples;

  /// The samples in a span of time, and up to `margin` more on each side.
  [[nodiscard]] std::span<const Sample> within(Range time, int margin = 0) const;
  /// At the last sample up to this time, and NaN outside the curve.
  [[nodiscard]] double value_at(double time) const;
};

/// The signals' panels, those of the story first.
std::vector<std::string> panels_by_story(const std::vector<Signal>& signals, const Story& story);
std::vector<Curve> curves_of(const RunHistory& history, const std::string& panel, bool pinned);

/// Whether a linear axis would flatten a curve, or the later half of them all, onto zero.
bool needs_logarithm(const std::vector<Curve>& curves);
/// An axis that holds what the curves do in this span of time.
PlotAxis value_axis(const std::vector<Curve>& curves, Range time, bool logarithmic);

struct CurvePoint {
  double time = 0;
  double value = 0;  ///< NaN ends a stretch.
};

/// The lowest and the highest point in each column of this many seconds. The columns start at time 0, so the
/// line does not shimmer as the plot scrolls.
std::vector<CurvePoint> thinned(std::span<const Curve::Sample> samples, double column);

/// A column for each curve, in `unit`, and two more for its extremes if its run was thinned.
std::string curves_csv(const std::vector<Curve>& curves, Range time, const std::string& unit);

}  // namespace plumbline
