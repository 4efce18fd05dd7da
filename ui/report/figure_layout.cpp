#include "figure_layout.hpp"

#include <cmath>

#include "palette.hpp"

namespace plumbline {
namespace {

using Label = FigureLayout::Text;
using Lines = std::vector<std::string>;

constexpr double kTitleSize = 13.5;  // px, as are all these.
constexpr double kNoteSize = 11;
constexpr double kEdge = 8;               // Kept clear around the picture.
constexpr double kTickGap = 8;            // From the plot to its ticks' labels.
constexpr double kRightMargin = 22;       // For half of a last tick's label.
constexpr double kColorBarMargin = 112;   // The bar, its ticks and its label.
constexpr double kLongestCategory = 130;  // Longer names wrap.
constexpr double kLeastPlotShare = 0.58;  // Of the height asked for.

/// Lines from `first` on, downwards, or to the right if they are upright. Returns the room that they take.
double add_lines(FigureLayout& layout, const Lines& lines, Label first) {
  for (const std::string& line : lines) {
    first.text = line;
    layout.texts.push_back(first);
    (first.upright ? first.x : first.y) += kLineHeight * first.size / kFontSize;
  }
  return lines.size() * kLineHeight * first.size / kFontSize;
}

double half_extra(const Lines& lines) { return kLineHeight * (lines.size() - 1.0) / 2; }

/// A name with room for only one line may be longer before it is cut short.
Lines category_lines(const std::string& name, double slot) {
  const auto most_lines = static_cast<size_t>(std::max(1.0, slot / kLineHeight));
  return wrapped(name, (most_lines == 1 ? 1.6 : 1) * kLongestCategory, kFontSize, most_lines);
}

/// Names lie level if they fit without a broken word, and stand upright if not. Numbers are thinned instead.
double add_categories_across(FigureLayout& layout, const Lines& names, double top) {
  const double slot = (layout.right - layout.left) / names.size();
  const bool fit = std::ranges::all_of(names, [&](const std::string& name) {
    return wrapped(name, slot - 6).size() <= 4 &&
           std::ranges::all_of(split(name, ' '),
                               [&](const std::string& word) { return figure_text_width(word) <= slot - 6; });
  });
  const bool numbers = std::ranges::all_of(names, [](const std::string& name) {
    return name.size() < 12 && name.find_first_not_of("0123456789.-+e") == std::string::npos;
  });
  const bool upright = !fit && !numbers && slot < 70;
  const double pitch = upright ? kLineHeight : numbers ? widest(names) + 8 : slot;
  const auto stride = static_cast<size_t>(std::ceil(pitch / slot));
  double room = 0;
  for (size_t i = 0; i < names.size(); i += stride) {
    const double x = layout.left + (i + 0.5) * slot;
    layout.x_ticks.push_back({1.0 * i, names[i]});
    if (upright) {
      const Lines lines = category_lines(names[i], slot);
      add_lines(layout, lines, {"", x - half_extra(lines), top, Label::Align::kRight, kFontSize, true});
      room = std::max(room, widest(lines) + 4);
    } else {
      room = std::max(room, add_lines(layout, wrapped(names[i], stride * slot - 6), {"", x, top + 6}));
    }
  }
  return room;
}

/// In rows, centred. Returns its height.
double add_legend(FigureLayout& layout, const Figure& figure, double top) {
  constexpr double kIndent = FigureLayout::kSampleWidth + 6;
  constexpr double kGap = 18;
  const double room = figure.width - 2 * kEdge;
  std::vector<std::pair<Lines, FigureLayout::Sample>> entries;
  const auto add = [&](const std::string& name, Series::Style style, std::uint32_t rgb) {
    if (!name.empty()) entries.push_back({wrapped(name, room - kIndent), {style, rgb}});
  };
  for (const Series& series : figure.series) {
    bool shown = series.legend_only;
    for (size_t i = 0; i < series.x.size() && !shown; ++i) shown = is_drawable(series, i);
    if (shown) add(series.name, series.style, rgb_of(series.color));
  }
  for (const Marker& marker : figure.markers) add(marker.name, Series::Style::kDashed, rgb_of(marker.color));
  if (figure.raster) {
    for (const auto& [name, shade] : figure.raster->shades)
      add(name, Series::Style::kBars, 0x010101 * static_cast<std::uint32_t>(255 * shade));
  }
  double y = top;
  for (size_t first = 0, end = 0; first < entries.size(); first = end) {
    const auto width_of = [&](size_t i) { return kIndent + widest(entries[i].first) + kGap; };
    double width = -kGap;
    while (end < entries.size() && (end == first || width + width_of(end) <= room)) width += width_of(end++);
    double x = (figure.width - width) / 2;
    double height = 0;
    for (size_t i = first; i < end; x += width_of(i++)) {
      const auto& [lines, sample] = entries[i];
      layout.samples.push_back({sample.style, sample.rgb, x + FigureLayout::kSampleWidth / 2, y + 8});
      height = std::max(height, add_lines(layout, lines, {"", x + kIndent, y + 8, Label::Align::kLeft}));
    }
    y += height + 2;
  }
  return y - top;
}

/// The x axis's labels, the legend and the note. Returns their height.
double add_foot(FigureLayout& layout, const Figure& figure) {
  const double length = layout.right - layout.left;
  double y = layout.bottom + kTickGap;
  if (figure.x_categories.empty()) {
    layout.x_ticks = ticks_of(layout.x, length, Direction::kAcross);
    for (const FigureTick& tick : layout.x_ticks) {
      const double x = layout.left + length * layout.x.share(tick.value);
      const double half = figure_text_width(tick.label) / 2;
      if (half > 0 && x > half && x + half < figure.width) layout.texts.push_back({tick.label, x, y + 6});
    }
    y += kLineHeight;
  } else {
    y += add_categories_across(layout, figure.x_categories, y);
  }
  const double middle = (layout.left + layout.right) / 2;
  y += 6 + add_lines(layout, wrapped(figure.x_label, 2 * (std::min(middle, figure.width - middle) - kEdge)),
                     {"", middle, y + 9});
  y += add_legend(layout, figure, y);
  y += add_lines(layout, wrapped(figure.note, figure.width - 2 * kEdge, kNoteSize),
                 {"", figure.width / 2.0, y + 9, Label::Align::kCenter, kNoteSize, false, 0x555555});
  return y + kEdge - layout.bottom;
}

/// The y axis's labels. Returns the width that they need.
double add_side(FigureLayout& layout, const Figure& figure) {
  const double length = layout.bottom - layout.top;
  const double slot = length / std::max<size_t>(figure.y_categories.size(), 1);
  if (figure.y_categories.empty()) layout.y_ticks = ticks_of(layout.y, length, Direction::kUp);
  for (size_t i = 0; i < figure.y_categories.size(); i += static_cast<size_t>(std::ceil(kLineHeight / slot)))
    layout.y_ticks.push_back({1.0 * i, figure.y_categories[i]});
  double width = 0;
  for (const FigureTick& tick : layout.y_ticks) {
    const Lines lines = category_lines(tick.label, slot);
    const double y = layout.bottom - length * layout.y.share(tick.value) - half_extra(lines);
    add_lines(layout, lines, {"", layout.left - kTickGap, y, Label::Align::kRight});
    width = std::max(width, widest(lines));
  }
  const Lines label = wrapped(figure.y_label, std::max(length + 20, 60.0), kFontSize, 4);
  width += kTickGap + 6 + label.size() * kLineHeight;
  add_lines(layout, label,
            {"", layout.left - width + 7, layout.top + length / 2, Label::Align::kCenter, kFontSize, true});
  return width + kEdge;
}

/// The colour bar's labels, and the cells' values if they all fit.
void add_heat_map_text(FigureLayout& layout, const Raster& raster) {
  const FigureScale colors = color_scale(raster);
  const double length = layout.bottom - layout.top;
  const double x = layout.right + FigureLayout::kColorBarGap + FigureLayout::kColorBarWidth + 4;
  double width = 0;
  for (const FigureTick& tick : ticks_of(colors, length, Direction::kUp)) {
    if (!tick.label.empty())
      layout.texts.push_back(
          {tick.label, x, layout.bottom - length * colors.share(tick.value), Label::Align::kLeft});
    width = std::max(width, figure_text_width(tick.label));
  }
  add_lines(layout, wrapped(raster.label, length + 20, kFontSize, 1),
            {"", x + width + 11, layout.top + length / 2, Label::Align::kCenter, kFontSize, true});
  const double cell_width = (layout.right - layout.left) / raster.columns;
  const double cell_height = length * raster.columns / raster.values.size();
  for (const auto& [digits, size] : {std::pair{3, 12.0}, {3, 10.0}, {2, 10.0}, {2, 8.0}}) {
    Lines values;
    for (const double value : raster.values)
      values.push_back(std::isnan(value) ? "none" : plain_number(value, digits));
    if (widest(values) * size / kFontSize > cell_width - 2 || size > cell_height - 1) continue;
    for (size_t i = 0; i < values.size(); ++i) {
      const auto [row, column] = std::div(static_cast<int>(i), raster.columns);
      const bool dark = colors.share(raster.values[i]) > 0.45;
      layout.texts.push_back({values[i], layout.left + (column + 0.5) * cell_width,
                              layout.bottom - (row + 0.5) * cell_height, Label::Align::kCenter, size, false,
                              dark ? 0xFFFFFFU : 0x111111U});
    }
    return;
  }
}

/// A metre is as long across as up: a map's plot shrinks to fit it, and any other plot's ranges grow.
void equalize(FigureLayout& layout, const Figure& figure) {
  constexpr double kLeastSide = 60;  // px, for a tick or two.
  const double per_pixel = std::max((layout.x.high - layout.x.low) / (layout.right - layout.left),
                                    (layout.y.high - layout.y.low) / (layout.bottom - layout.top));
  if (figure.raster) {
    const double spare =
        layout.right - layout.left - std::max(kLeastSide, (layout.x.high - layout.x.low) / per_pixel);
    layout.left += spare / 2;
    layout.right -= spare / 2;
    layout.bottom = layout.top + std::max(kLeastSide, (layout.y.high - layout.y.low) / per_pixel);
  }
  for (const auto& [scale, length] :
       {std::pair{&layout.x, layout.right - layout.left}, {&layout.y, layout.bottom - layout.top}}) {
    const double middle = (scale->low + scale->high) / 2;
    *scale = {middle - per_pixel * length / 2, middle + per_pixel * length / 2};
  }
}

}  // namespace

FigureLayout layout_of(const Figure& figure, double least_left) {
  const bool heat_map = figure.raster && !figure.raster->label.empty();
  FigureLayout frame{.left = std::max(least_left, 50.0),
                     .right = figure.width - (heat_map ? kColorBarMargin : kRightMargin),
                     .x = scale_of(figure, Direction::kAcross),
                     .y = scale_of(figure, Direction::kUp)};
  frame.top = 2 * kEdge + 4 +
              add_lines(frame, wrapped(figure.title, figure.width - 2 * kEdge, kTitleSize),
                        {"", figure.width / 2.0, kEdge + 8, Label::Align::kCenter, kTitleSize});
  // The labels depend on the plot's size, and that on the labels. Margins only grow, so this soon settles.
  for (double foot = 0;;) {
    FigureLayout layout = frame;
    layout.bottom = std::max(figure.height - foot, frame.top + kLeastPlotShare * figure.height);
    if (figure.equal_axes) equalize(layout, figure);
    const double needed_left = std::min(add_side(layout, figure), figure.width / 2.0);
    const double needed_foot = add_foot(layout, figure);
    if (needed_left <= frame.left + 0.5 && needed_foot <= foot + 0.5) {
      if (heat_map) add_heat_map_text(layout, *figure.raster);
      layout.height = std::round(layout.bottom + foot);
      return layout;
    }
    frame.left = std::max(frame.left, needed_left);
    foot = std::max(foot, needed_foot);
  }
}

}  // namespace plumbline
