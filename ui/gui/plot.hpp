#pragma once

#include <imgui.h>

#include <optional>
#include <string>

#include "engine/schema.hpp"

namespace plumbline {

/// A plot's frame, with grid and ticks, as the next ImGui item. It clips drawing to its inside while it
/// lives.
class Plot {
 public:
  Plot(ImVec2 size, Range x, Range y, const std::string& x_unit);
  Plot(const Plot&) = delete;
  ~Plot();

  [[nodiscard]] ImVec2 pixel(double x, double y) const;
  /// The x under the pointer, if that is over the plot.
  [[nodiscard]] std::optional<double> hovered_x() const;
  [[nodiscard]] float width() const { return high_.x - low_.x; }
  void vertical_line(double x, ImU32 color) const;

 private:
  Range x_;
  Range y_;
  ImVec2 low_;  ///< Corners of the inside, in pixels.
  ImVec2 high_;
  bool hovered_;
};

}  // namespace plumbline
