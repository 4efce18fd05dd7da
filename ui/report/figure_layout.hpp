#pragma once

#include <cstdint>

#include "figure_scale.hpp"
#include "figure_text.hpp"

namespace plumbline {

/// Where everything in a figure goes, in pixels from its top left corner. gnuplot knows no text's width, so
/// left to itself it clips labels and lets ticks collide.
struct FigureLayout {
  /// One line.
  struct Text {
    enum class Align { kLeft, kCenter, kRight };
    std::string text;
    double x = 0;
    double y = 0;
    Align align = Align::kCenter;
    double size = kFontSize;
    bool upright = false;  ///< It reads upwards.
    std::uint32_t rgb = 0x222222;
  };
  /// The sample beside a name in the legend, by its middle.
  struct Sample {
    Series::Style style = Series::Style::kLine;
    std::uint32_t rgb = 0;
    double x = 0;
    double y = 0;
  };
  static constexpr double kSampleWidth = 24;
  static constexpr double kColorBarGap = 12;
  static constexpr double kColorBarWidth = 14;

  double height = 0;
  double left = 0;  ///< The plot's edges.
  double right = 0;
  double top = 0;
  double bottom = 0;
  FigureScale x;
  FigureScale y;
  std::vector<FigureTick> x_ticks;
  std::vector<FigureTick> y_ticks;
  std::vector<Text> texts;
  std::vector<Sample> samples;
};

/// Figures in a column line up if each is given the largest `left` among them.
FigureLayout layout_of(const Figure& figure, double least_left = 0);

}  // namespace plumbline
