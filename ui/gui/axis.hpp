#pragma once

#include <vector>

#include "engine/schema.hpp"

namespace plumbline {

/// Maps values to fractions of a plot's side, from 0 at `range.least` to 1 at `range.most`.
struct PlotAxis {
  enum class Scale {
    kLinear,
    kLog,
    kSignedLog,  ///< Logarithmic both ways, and nearly linear around zero.
  };
  Range range{0, 1};
  Scale scale = Scale::kLinear;
  double knee = 1;  ///< The power of ten that a signed logarithm puts one decade from zero.

  [[nodiscard]] double fraction_of(double value) const;
  [[nodiscard]] double value_at(double fraction) const;
  /// The range, `factor` times as long, that keeps the value at `fraction` in its place.
  [[nodiscard]] Range zoomed(double fraction, double factor) const;
  [[nodiscard]] Range shifted(double fraction) const { return {value_at(fraction), value_at(1 + fraction)}; }
  /// Round values, at least the fraction `gap` apart.
  [[nodiscard]] std::vector<double> ticks(double gap) const;
};

}  // namespace plumbline
