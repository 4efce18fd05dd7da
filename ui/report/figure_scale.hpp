#pragma once

#include "figure.hpp"

namespace plumbline {

/// A series with this many points is thinned evenly, which keeps a page small.
inline constexpr size_t kMostDrawnPoints = 4000;

struct FigureTick {
  double value = 0;
  std::string label;  ///< Empty for a minor tick.
};

/// The range of one axis.
struct FigureScale {
  double low = 0;
  double high = 1;
  bool log = false;
  double floor = 0;    ///< If above zero, some values are smaller, and are drawn here.
  bool whole = false;  ///< The data are whole numbers, so the ticks are too.

  /// Where a value is drawn, in the data's units.
  [[nodiscard]] double shown(double value) const { return floor > 0 ? std::max(value, floor) : value; }
  /// From 0 at `low` to 1 at `high`.
  [[nodiscard]] double share(double value) const;
};

enum class Direction { kAcross, kUp };

bool is_drawable(const Series& series, size_t point);
/// A range that holds all that the figure draws. It is linear if no value is above zero.
FigureScale scale_of(const Figure& figure, Direction direction);
/// For the colours of a heat map: logarithmic where a few cells would leave the others all one colour.
FigureScale color_scale(const Raster& raster);
/// As many round values as an axis of `length` pixels has room to label.
std::vector<FigureTick> ticks_of(const FigureScale& scale, double length, Direction direction);

}  // namespace plumbline
