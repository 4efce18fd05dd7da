#include "figure.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "figure_layout.hpp"
#include "palette.hpp"
#include "subprocess.hpp"

namespace plumbline {
namespace {

using Style = Series::Style;

/// Single quotes stop gnuplot's substitutions. Quotes and backticks themselves become look-alikes, since
/// gnuplot's passes over a line disagree about where a string with doubled quotes ends.
std::string literal(const std::string& text) {
  std::string result = "'";
  for (const char letter : to_utf8(text)) {
    if (letter == '\'')
      result += "\u2019";
    else if (letter == '`')
      result += "\u2018";
    else if (letter == '\\')
      result += "\u2216";
    else
      result += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  }
  return result + "'";
}

/// How gnuplot draws a style, in the plot and in the legend.
struct Pen {
  const char* with;
  const char* line = "";
  const char* point = "";
  const char* fill = "";
};

Pen pen_of(Style style) {
  constexpr std::array<Pen, 10> kPens{{{"lines", "lw 1.5 dt solid"},
                                       {"lines", "lw 1.5 dt 2"},
                                       {"linespoints", "lw 2 dt solid", "pt 7 ps 0.7"},
                                       {"points", "", "pt 7 ps 0.3"},
                                       {"points", "", "pt 7 ps 0.9"},
                                       {"boxes", "", "", "fs solid 0.8 noborder"},
                                       {"linespoints", "lw 1.2 dt (2,4)", "pt 8 ps 0.9"},
                                       {"points", "", "pt 8 ps 1.1"},
                                       {"vectors nohead", "lw 1.5 dt solid"},
                                       {"filledcurves y=0", "", "", "fs transparent solid 0.6 noborder"}}};
  return kPens[static_cast<size_t>(style)];
}

std::string color_of(std::uint32_t rgb) { return fmt::format("rgb '#{:06X}'", rgb); }

/// A figure's place in the picture.
struct Canvas {
  double width = 0;
  double height = 0;
  double top = 0;

  [[nodiscard]] double across(double x) const { return x / width; }
  [[nodiscard]] double up(double y) const { return 1 - (top + y) / height; }
  [[nodiscard]] std::string at(double x, double y) const {
    return fmt::format("screen {:.5f},{:.5f}", across(x), up(y));
  }
};

std::string axis(char name, const FigureScale& scale, const std::vector<FigureTick>& ticks) {
  std::vector<std::string> places;
  for (const FigureTick& tick : ticks)
    places.push_back(fmt::format("'' {:.14e} {:d}", tick.value, tick.label.empty()));
  return (scale.log ? fmt::format("set logscale {}\n", name) : "") +
         fmt::format("set {}range [{:.14e}:{:.14e}]\n", name, scale.low, scale.high) +
         (ticks.empty()
              ? fmt::format("unset {}tics\n", name)
              : fmt::format("set {}tics nomirror out scale 0.6,0.3 ({})\n", name, fmt::join(places, ", ")));
}

std::string lettering(const FigureLayout& layout, const Canvas& canvas) {
  std::string script;
  for (const FigureLayout::Text& text : layout.texts) {
    script += fmt::format("set label {} at {} {} {} font ',{}' tc {} front\n", literal(text.text),
                          canvas.at(text.x, text.y),
                          std::array{"left", "center", "right"}[static_cast<size_t>(text.align)],
                          text.upright ? "rotate by 90" : "", text.size, color_of(text.rgb));
  }
  for (const auto& [style, rgb, x, y] : layout.samples) {
    const Pen pen = pen_of(style);
    const double half = FigureLayout::kSampleWidth / 2;
    if (*pen.line != 0)
      script += fmt::format("set arrow from {} to {} nohead {} lc {}\n", canvas.at(x - half, y),
                            canvas.at(x + half, y), pen.line, color_of(rgb));
    if (*pen.point != 0)
      script += fmt::format("set label '' at {} point {} lc {} front\n", canvas.at(x, y),
                            style == Style::kDots ? "pt 7 ps 0.5" : pen.point, color_of(rgb));
    if (*pen.fill != 0)
      script += fmt::format(
          "set object rect from {} to {} noclip fc {} fs solid 1 border lc rgb '#888888' lw 0.5\n",
          canvas.at(x - 8, y + 5), canvas.at(x + 8, y - 5), color_of(rgb));
  }
  return script;
}

void add_series(const FigureLayout& layout, const Series& series, std::string& script,
                std::vector<std::string>& plots) {
  const std::string block = fmt::format("$data{}", plots.size());
  std::string rows;
  bool has_margin = false;
  for (size_t i = 0; i < series.x.size(); i += 1 + series.x.size() / kMostDrawnPoints) {
    if (!is_drawable(series, i)) {
      if (rows.size() > 1 && !rows.ends_with("\n\n")) rows += "\n";
      continue;
    }
    const double y = layout.y.shown(series.y[i]);
    rows += fmt::format("{:.12g} {:.12g}", layout.x.shown(series.x[i]), y);
    if (!series.margin.empty()) {
      const auto [low, high] = series.interval(i);
      has_margin = has_margin || low < high;
      rows += fmt::format(" {:.9g} {:.9g}", std::max(layout.y.shown(low), layout.y.low),
                          std::min(layout.y.shown(high), layout.y.high));
    }
    rows += "\n";
  }
  if (rows.empty()) return;
  script += fmt::format("{} << END\n{}END\n", block, rows);
  const std::string color = color_of(rgb_of(series.color));
  if (has_margin)
    plots.push_back(fmt::format("{} using {} lc {}", block,
                                series.style == Style::kMarkedLine
                                    ? "1:3:4 with filledcurves fs transparent solid 0.2 noborder"
                                    : "1:2:3:4 with yerrorbars pt -1 lw 1.5 dt solid",
                                series.style == Style::kBars ? color_of(rgb_of(Color::kBlack)) : color));
  const Pen pen = pen_of(series.style);
  const double stroke = 22 * (layout.x.high - layout.x.low) / (layout.right - layout.left);
  const std::string columns =
      series.style == Style::kLevels ? fmt::format("($1-{:e}):2:({:e}):(0)", stroke / 2, stroke) : "1:2";
  plots.push_back(fmt::format("{} using {} with {} {} {} {} lc {} title {}", block, columns, pen.with,
                              pen.line, pen.point, pen.fill, color, literal(series.name)));
  // Bars would hide their error bars.
  if (has_margin && series.style == Style::kBars) std::swap(plots.back(), plots[plots.size() - 2]);
}

void add_raster(const Raster& raster, const FigureLayout& layout, const Canvas& canvas, std::string& script,
                std::vector<std::string>& plots) {
  const FigureScale colors = raster.label.empty() ? FigureScale{} : color_scale(raster);
  script += "$raster << END\n";
  for (size_t i = 0; i < raster.values.size(); ++i)
    script +=
        fmt::format("{:.4g}{}", colors.share(raster.values[i]), (i + 1) % raster.columns == 0 ? '\n' : ' ');
  script += "END\nunset grid\nset cbrange [0:1]\nunset cbtics\n";
  script +=
      raster.label.empty()
          ? "set palette gray gamma 1\nunset colorbox\n"
          : fmt::format(
                "set palette defined (0 '#fde725', 1 '#5ec962', 2 '#21918c', 3 '#3b528b', 4 '#440154')\n"
                "set colorbox user origin {} size screen {:.5f},{:.5f} noborder\n",
                canvas.at(layout.right + FigureLayout::kColorBarGap, layout.bottom),
                canvas.across(FigureLayout::kColorBarWidth), (layout.bottom - layout.top) / canvas.height);
  plots.push_back(fmt::format(
      "$raster matrix using ({0:.6f}+$1*{2:.6f}):({1:.6f}+$2*{2:.6f}):3 with image {3} notitle",
      raster.origin.x(), raster.origin.y(), raster.cell_size, raster.label.empty() ? "" : "pixels"));
}

std::string terminal(int width, double height) {
  return fmt::format(
      "set encoding utf8\nset terminal svg size {},{:.0f} dynamic noenhanced font 'sans-serif,12' background "
      "'white'\n",
      width, height);
}

std::string drawing(const Figure& figure, const FigureLayout& layout, const Canvas& canvas) {
  std::string script = fmt::format(
      "set lmargin at screen {:.5f}\nset rmargin at screen {:.5f}\nset tmargin at screen {:.5f}\n"
      "set bmargin at screen {:.5f}\nset border 3 back lc rgb '#555555'\nunset key\nset errorbars 1.5\n"
      "set grid {} ytics back lt 1 lc rgb '#e6e6e6'\nset boxwidth {:.3f} absolute\n",
      canvas.across(layout.left), canvas.across(layout.right), canvas.up(layout.top),
      canvas.up(layout.bottom), figure.x_categories.empty() ? "xtics" : "noxtics",
      0.7 / std::max<std::ptrdiff_t>(std::ranges::count(figure.series, Style::kBars, &Series::style), 1));
  // An error bar blanks a disc of this size around its point, and 0 would mean the default.
  script += "set pointintervalbox 0.001\n";
  script +=
      axis('x', layout.x, layout.x_ticks) + axis('y', layout.y, layout.y_ticks) + lettering(layout, canvas);
  std::vector<std::string> plots;
  if (figure.raster) add_raster(*figure.raster, layout, canvas, script, plots);
  for (const Series& series : figure.series) add_series(layout, series, script, plots);
  if (plots.empty()) return script + "unset grid\nset label 'no data' at graph 0.5,0.5 center\nplot NaN\n";
  for (const Marker& marker : figure.markers) {
    script += fmt::format(
        "set arrow from first {0:.12g}, graph 0 to first {0:.12g}, graph 1 nohead front lw 1.5 dt 2 lc {1}\n",
        marker.x, color_of(rgb_of(marker.color)));
  }
  return script + fmt::format("plot {}\n", fmt::join(plots, ", "));
}

std::string run_gnuplot(const std::string& script) {
  // Named as a file, the script is read in blocks rather than byte by byte.
  return run_filter({"gnuplot", "--default-settings", "/dev/stdin"}, script);
}

}  // namespace

std::string gnuplot_script(const Figure& figure) {
  const FigureLayout layout = layout_of(figure);
  return terminal(figure.width, layout.height) + drawing(figure, layout, {1.0 * figure.width, layout.height});
}

std::string render_svg(const Figure& figure) { return run_gnuplot(gnuplot_script(figure)); }

std::string render_column_svg(const std::vector<Figure>& figures) {
  double left = 0;
  for (const Figure& figure : figures) left = std::max(left, layout_of(figure).left);
  std::vector<FigureLayout> layouts;
  Canvas canvas{.width = 1.0 * figures.front().width};
  for (const Figure& figure : figures) canvas.height += layouts.emplace_back(layout_of(figure, left)).height;
  std::string script = terminal(figures.front().width, canvas.height) + "set multiplot\n";
  for (size_t i = 0; i < figures.size(); canvas.top += layouts[i++].height)
    script += "reset\n" + drawing(figures[i], layouts[i], canvas);
  return run_gnuplot(script + "unset multiplot\n");
}

}  // namespace plumbline
