#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/experiment.hpp"

namespace plumbline {

struct Series {
  enum class Style { kLine, kDashed, kMarkedLine, kDots, kMarks, kBars };
  std::string name;  ///< Empty keeps it out of the legend.
  Color color = Color::kBlue;
  Style style = Style::kLine;
  std::vector<double> x;
  std::vector<double> y;       ///< NaN breaks a line.
  std::vector<double> margin;  ///< If given, a band this far above and below.

  void add(double at_x, double at_y) {
    x.push_back(at_x);
    y.push_back(at_y);
  }
};

/// A vertical line at one value of x.
struct Marker {
  std::string name;
  double x = 0;
  Color color = Color::kBlack;
};

/// Values on a regular grid, drawn beneath the series.
struct Raster {
  int columns = 0;
  std::vector<double> values;  ///< Row by row, from the bottom.
  Vector2 origin{0, 0};        ///< The first cell's centre.
  double cell_size = 1;
  std::string label;  ///< Of the colour bar. Without one, the values are shades of grey from 0 (black) to 1.
};

struct Figure {
  std::string name;  ///< Its file's name, without the extension.
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  std::vector<Marker> markers;
  std::optional<Raster> raster;
  std::vector<std::string> x_categories;  ///< Labels for x = 0, 1, ...
  std::vector<std::string> y_categories;
  bool log_x = false;
  bool log_y = false;
  bool from_zero = false;
  bool equal_axes = false;
  int width = 560;
  int height = 360;
};

/// The gnuplot script that draws a figure as SVG. Users' text in it is never interpreted.
std::string gnuplot_script(const Figure& figure);
std::string render_svg(const Figure& figure);
/// One picture of several figures, from the top down, as wide as the first.
std::string render_column_svg(const std::vector<Figure>& figures);

/// The share of the values in each of `bins` equal bins from `low` to `high`, as the outline of a histogram.
Series histogram(std::string name, Color color, std::span<const double> values, double low, double high,
                 int bins = 30);

}  // namespace plumbline
