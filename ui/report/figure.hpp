#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/experiment.hpp"

namespace plumbline {

struct Series {
  enum class Style {
    kLine,
    kDashed,
    kMarkedLine,
    kDots,
    kMarks,
    kBars,
    kOpenMarkedLine,  ///< Thin and dotted, with hollow marks: a second statistic beside a kMarkedLine.
    kOpenMarks,
    kLevels,  ///< A short level stroke at each point.
    kArea,    ///< A line, filled down to zero.
  };
  std::string name;  ///< Empty keeps it out of the legend.
  Color color = Color::kBlue;
  Style style = Style::kLine;
  std::vector<double> x;
  std::vector<double> y;       ///< NaN breaks a line.
  std::vector<double> margin;  ///< If given, a band or error bars this far above and below. NaN for none.
  std::vector<double> margin_below;  ///< If given, in place of `margin` below.
  bool legend_only = false;          ///< It has no points, and explains a style that several series share.

  void add(double at_x, double at_y) {
    x.push_back(at_x);
    y.push_back(at_y);
  }
  /// The ends of a point's band or error bar.
  [[nodiscard]] std::pair<double, double> interval(size_t point) const {
    if (margin.empty() || std::isnan(margin[point])) return {y[point], y[point]};
    return {y[point] - (margin_below.empty() ? margin : margin_below)[point], y[point] + margin[point]};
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
  /// Of the colour bar. With one, cells that have room show their values. Without one, the values are shades
  /// of grey from 0 (black) to 1.
  std::string label;
  std::vector<std::pair<std::string, double>> shades;  ///< What the greys mean, for the legend.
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
  int height = 360;  ///< It grows if the text would squeeze the plot, and shrinks to fit a map.
  /// On a logarithmic y axis, smaller values are drawn at this one, whose tick says so. With 0 it is chosen
  /// from the data.
  double log_floor = 0;
  std::string note;  ///< Small print under the legend, such as the conditions.
};

/// Whether a linear axis would press the lowest curves so flat that a reader could not tell them apart. Never
/// for values below zero. Dashed series and levels, which are bounds, do not count.
bool needs_log_axis(std::span<const Series> curves);

/// A number without an exponent, unless that would take many zeros: 0.00012, 12.3, 45600.
std::string plain_number(double value, int digits = 3);

/// The gnuplot script that draws a figure as SVG. Users' text in it is never interpreted.
std::string gnuplot_script(const Figure& figure);
std::string render_svg(const Figure& figure);
/// One picture of several figures, from the top down, as wide as the first.
std::string render_column_svg(const std::vector<Figure>& figures);

/// The share of the values in each of `bins` equal bins from `low` to `high`, as the outline of a histogram.
Series histogram(std::string name, Color color, std::span<const double> values, double low, double high,
                 int bins = 30);

}  // namespace plumbline
