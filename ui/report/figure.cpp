#include "figure.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/text.hpp"
#include "palette.hpp"
#include "subprocess.hpp"

namespace plumbline {
namespace {

constexpr size_t kMostPoints = 4000;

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

std::string color_of(Color color) { return fmt::format("lc rgb '#{:06X}'", rgb_of(color)); }
std::string title_of(const std::string& name) { return name.empty() ? "notitle" : "title " + literal(name); }

std::string categories(const char* axis, const std::vector<std::string>& labels) {
  if (labels.empty()) return "";
  std::vector<std::string> tics;
  size_t letters = 0;
  for (size_t i = 0; i < labels.size(); i += 1 + labels.size() / 16) {
    std::string label;
    for (const char letter : labels[i]) label += letter == '%' ? "%%" : std::string(1, letter);
    tics.push_back(fmt::format("{} {}", literal(label), i));
    letters = std::max(letters, label.size());
  }
  const bool crowded = axis[0] == 'x' && letters * tics.size() > 60;
  return fmt::format("set {0}tics ({1}) {2}\nset {0}range [-0.5:{3}]\n", axis, fmt::join(tics, ", "),
                     crowded ? "rotate by 30 right" : "", labels.size() - 0.5);
}

bool is_drawable(const Figure& figure, const Series& series, size_t i) {
  return std::isfinite(series.x[i] + series.y[i]) && (!figure.log_x || series.x[i] > 0) &&
         (!figure.log_y || series.y[i] > 0);
}

/// A logarithmic axis that fits the data, with ticks at 1, 2 and 5 where decades alone would be too few.
std::string log_axis(const Figure& figure, char axis) {
  double low = INFINITY;
  double high = 0;
  for (const Series& series : figure.series) {
    for (size_t i = 0; i < series.x.size(); ++i) {
      if (!is_drawable(figure, series, i)) continue;
      low = std::min(low, (axis == 'x' ? series.x : series.y)[i]);
      high = std::max(high, (axis == 'x' ? series.x : series.y)[i]);
    }
  }
  std::string script = fmt::format("set logscale {0}\nset format {0} '%g'\n", axis);
  if (high == 0 || high > 500 * low) return script;
  std::vector<double> ticks;
  for (int power = static_cast<int>(std::floor(std::log10(low))) - 1; power <= std::log10(high) + 1;
       ++power) {
    for (const double digit : {1, 2, 5}) ticks.push_back(digit * std::pow(10, power));
  }
  return script + fmt::format("set {0}range [{1:g}:{2:g}]\nset {0}tics ({3:g})\n", axis, low / 1.2,
                              high * 1.2, fmt::join(ticks, ", "));
}

void add_series(const Figure& figure, const Series& series, std::string& script,
                std::vector<std::string>& plots) {
  const std::string block = fmt::format("$data{}", plots.size());
  std::string rows;
  for (size_t i = 0; i < series.x.size(); i += 1 + series.x.size() / kMostPoints) {
    const double margin = series.margin.empty() ? 0 : series.margin[i];
    const double low = figure.log_y ? std::max(series.y[i] - margin, series.y[i] / 10) : series.y[i] - margin;
    if (is_drawable(figure, series, i))
      rows +=
          fmt::format("{:.9g} {:.9g} {:.6g} {:.6g}\n", series.x[i], series.y[i], low, series.y[i] + margin);
    else if (rows.size() > 1 && !rows.ends_with("\n\n"))
      rows += "\n";
  }
  if (rows.empty()) return;
  script += fmt::format("{} << END\n{}END\n", block, rows);
  const std::string color = color_of(series.color);
  constexpr std::array kStyles{"lines lw 1.5",        "lines lw 1.5 dt 2",  "linespoints lw 2 pt 7 ps 0.6",
                               "points pt 7 ps 0.25", "points pt 7 ps 0.9", "boxes fs solid 0.8 noborder"};
  const bool band = !series.margin.empty() && series.style == Series::Style::kMarkedLine;
  if (band)
    plots.push_back(fmt::format(
        "{} using 1:3:4 with filledcurves fs transparent solid 0.2 noborder {} notitle", block, color));
  plots.push_back(fmt::format("{} using 1:2 with {} {} {}", block, kStyles[static_cast<size_t>(series.style)],
                              color, title_of(series.name)));
  if (!series.margin.empty() && !band)
    plots.push_back(fmt::format("{} using 1:2:3:4 with yerrorbars pt 0 {} notitle", block, color));
}

void add_raster(const Raster& raster, std::string& script, std::vector<std::string>& plots) {
  script += "$raster << END\n";
  for (size_t i = 0; i < raster.values.size(); ++i) {
    script += fmt::format("{:.4g}{}", raster.values[i], (i + 1) % raster.columns == 0 ? '\n' : ' ');
  }
  script += "END\nunset grid\nset autoscale fix\n";
  script += raster.label.empty()
                ? "set palette gray gamma 1\nset cbrange [0:1]\nunset colorbox\n"
                : "set palette defined (0 '#fde725', 1 '#5ec962', 2 '#21918c', 3 '#3b528b', 4 '#440154')\n"
                  "set rmargin at screen 0.82\nset label " +
                      literal(raster.label) + " at graph 1.04,1.05\n";
  plots.push_back(fmt::format(
      "$raster matrix using ({0:.6f}+$1*{2:.6f}):({1:.6f}+$2*{2:.6f}):3 with image {3} notitle",
      raster.origin.x(), raster.origin.y(), raster.cell_size, raster.label.empty() ? "" : "pixels"));
}

std::string terminal(int width, int height) {
  return fmt::format(
      "set encoding utf8\nset terminal svg size {},{} dynamic noenhanced font 'sans-serif,12' background "
      "'white'\n",
      width, height);
}

std::string drawing(const Figure& figure) {
  std::string script = fmt::format(
      "set title {} font ',13'\nset xlabel {} offset 0,0.6\nset ylabel {}\nset border 3 lc rgb "
      "'#555555'\nset tics "
      "nomirror out scale 0.5\n"
      "set grid lt 1 lc rgb '#e6e6e6'\nset key below horizontal Left reverse samplen 2 height 0.6\nset "
      "boxwidth {:.3f} absolute\n",
      literal(figure.title), literal(figure.x_label), literal(figure.y_label),
      0.7 / std::max<std::ptrdiff_t>(std::ranges::count(figure.series, Series::Style::kBars, &Series::style),
                                     1));
  if (figure.log_x) script += log_axis(figure, 'x');
  if (figure.log_y) script += log_axis(figure, 'y');
  if (figure.from_zero && !figure.log_y) script += "set yrange [0:1e-12<*]\n";
  if (figure.equal_axes) script += "set size ratio -1\n";
  std::vector<std::string> plots;
  if (figure.raster) add_raster(*figure.raster, script, plots);
  script += categories("x", figure.x_categories) + categories("y", figure.y_categories);
  for (const Series& series : figure.series) add_series(figure, series, script, plots);
  if (plots.empty())
    return script +
           "unset logscale\nset label 'no data' at graph 0.5,0.5 center\nplot [0:1][0:1] 2 notitle\n";
  for (const Marker& marker : figure.markers) {
    script += fmt::format(
        "set arrow from first {0:.9g}, graph 0 to first {0:.9g}, graph 1 nohead front lw 2 dt 2 {1}\n",
        marker.x, color_of(marker.color));
    plots.push_back(
        fmt::format("keyentry with lines lw 2 dt 2 {} {}", color_of(marker.color), title_of(marker.name)));
  }
  return script + fmt::format("plot {}\n", fmt::join(plots, ", "));
}

std::string run_gnuplot(const std::string& script) {
  // Named as a file, the script is read in blocks rather than byte by byte.
  return run_filter({"gnuplot", "--default-settings", "/dev/stdin"}, script);
}

}  // namespace

std::string gnuplot_script(const Figure& figure) {
  return terminal(figure.width, figure.height) + drawing(figure);
}

std::string render_svg(const Figure& figure) { return run_gnuplot(gnuplot_script(figure)); }

std::string render_column_svg(const std::vector<Figure>& figures) {
  int height = 0;
  for (const Figure& figure : figures) height += figure.height;
  std::string script = terminal(figures.front().width, height) + "set multiplot\n";
  double bottom = height;
  for (const Figure& figure : figures) {
    bottom -= figure.height;
    // Equal margins line the x axes up.
    script += fmt::format("reset\nset origin 0,{:.6f}\nset size 1,{:.6f}\nset lmargin 11\nset rmargin 3\n{}",
                          bottom / height, 1.0 * figure.height / height, drawing(figure));
  }
  return run_gnuplot(script + "unset multiplot\n");
}

Series histogram(std::string name, Color color, std::span<const double> values, double low, double high,
                 int bins) {
  const double width = high > low ? (high - low) / bins : 1.0 / bins;
  std::vector<double> shares(bins, 0.0);
  for (const double value : values) {
    if (value >= low && value <= low + bins * width)
      shares[std::min(bins - 1, static_cast<int>((value - low) / width))] += 100.0 / values.size();
  }
  Series series{std::move(name), color};
  series.add(low, 0);
  for (int i = 0; i < bins; ++i) {
    series.add(low + i * width, shares[i]);
    series.add(low + (i + 1) * width, shares[i]);
  }
  series.add(low + bins * width, 0);
  return series;
}

}  // namespace plumbline
