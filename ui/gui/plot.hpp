#pragma once

#include <imgui.h>

#include <optional>
#include <string>

#include "axis.hpp"

namespace plumbline {

/// A plot's frame, with grid and ticks, as the next ImGui item. It clips drawing to its inside while it
/// lives.
class Plot {
 public:
  /// The ticks at the side show their values times `y_factor`.
  Plot(ImVec2 size, const PlotAxis& x, const PlotAxis& y, const std::string& x_unit, double y_factor = 1);
  Plot(const Plot&) = delete;
  ~Plot();

  [[nodiscard]] ImVec2 pixel(double x, double y) const;
  /// Where the pointer is, as fractions of the inside from its lower left corner.
  [[nodiscard]] ImVec2 pointer() const;
  /// The x under the pointer, if that is over the plot.
  [[nodiscard]] std::optional<double> hovered_x() const;
  [[nodiscard]] const PlotAxis& x() const { return x_; }
  [[nodiscard]] const PlotAxis& y() const { return y_; }
  [[nodiscard]] float width() const { return high_.x - low_.x; }
  [[nodiscard]] float height() const { return high_.y - low_.y; }
  void vertical_line(double x, ImU32 color) const;

 private:
  void draw_x_ticks(const std::string& unit) const;

  PlotAxis x_;
  PlotAxis y_;
  ImVec2 low_;  ///< Corners of the inside, in pixels.
  ImVec2 high_;
  bool hovered_;
};

}  // namespace plumbline
