#include "report/figure.hpp"

#include <gmock/gmock.h>

#include "report/figure_layout.hpp"

namespace plumbline {
namespace {

using Style = Series::Style;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSupersetOf;
using testing::Not;

Series curve(std::vector<double> y, Style style = Style::kLine, std::string name = "curve") {
  Series series{std::move(name), Color::kBlue, style, {}, std::move(y)};
  for (size_t i = 0; i < series.y.size(); ++i) series.x.push_back(i);
  return series;
}

std::vector<std::string> labels(const std::vector<FigureTick>& ticks) {
  std::vector<std::string> result;
  for (const FigureTick& tick : ticks) {
    if (!tick.label.empty()) result.push_back(tick.label);
  }
  return result;
}

std::vector<std::string> log_labels(std::vector<double> values, double floor = 0) {
  return labels(layout_of({.series = {curve(std::move(values))}, .log_y = true, .log_floor = floor}).y_ticks);
}

Eigen::AlignedBox2d box_of(const FigureLayout::Text& text) {
  const double width = figure_text_width(text.text, text.size);
  const double before = width * static_cast<int>(text.align) / 2;
  const double half = text.size / 2;
  if (text.upright)
    return {Vector2(text.x - half, text.y + before - width), Vector2(text.x + half, text.y + before)};
  return {Vector2(text.x - before, text.y - half), Vector2(text.x - before + width, text.y + half)};
}

Figure heat_map(int columns, std::vector<double> values) {
  Figure figure{.title = "Heat map",
                .raster = Raster{.columns = columns, .values = std::move(values), .label = "mean [mm]"}};
  for (int i = 0; i < columns; ++i) figure.x_categories.push_back(plain_number(0.00125 * (i + 1)));
  for (size_t i = 0; i < figure.raster->values.size() / columns; ++i)
    figure.y_categories.push_back("[0.12, 0, 0.12, 0, 0, 0." + std::to_string(i) + "]");
  return figure;
}

std::vector<Figure> awkward_figures() {
  const std::string sentence =
      "The distance between the estimated and the true footprint, in the rough start's trials [mm]";
  std::vector<Figure> figures{
      {.title = sentence + sentence,
       .x_label = sentence,
       .y_label = sentence,
       .series = {curve({1, 2}, Style::kMarks, sentence)},
       .note = sentence},
      {.series = {{"stamps", Color::kBlue, Style::kLine, {1.7e9, 1.7e9 + 2}, {5e6 + 0.001, 5e6 + 0.002}}}},
      {.series = {{"tiny", Color::kBlue, Style::kMarks, {1e-14, 3e-14}, {-1e-17, 4e-17}}}},
      {.series = {{"thin", Color::kBlue, Style::kLine, {-0.00012, 0.00031}, {0, 2}}}, .equal_axes = true},
      {.series = {{"decades", Color::kBlue, Style::kMarkedLine, {1e-6, 1, 1e2}, {0, 1e-4, 1e3}, {0, 1, 300}}},
       .log_x = true,
       .log_y = true},
      {.series = {curve({3}, Style::kMarks)}, .log_y = true},
      {.series = {curve({0, 0})}, .log_y = true, .from_zero = true},
      {.series = {curve({NAN, INFINITY})}},
      {.series = {curve({1, 1})},
       .raster = Raster{.columns = 2, .values = std::vector(40, 0.7), .shades = {{"unknown", 0.7}}},
       .equal_axes = true},
      heat_map(3, {1, 2, NAN, 40, 500, 6000}),
      heat_map(2, {NAN, NAN, NAN, NAN}),
      heat_map(30, std::vector(900, 1.0))};
  for (const size_t count : {2, 5, 12, 60}) {
    Figure& bars = figures.emplace_back(Figure{.series = {curve(std::vector(count, 1.0), Style::kBars)}});
    bars.x_categories.assign(count, "odometry.rotation_noise with 5 % more");
  }
  Figure& styles = figures.emplace_back();
  for (int i = 0; i < 10; ++i) {
    styles.series.push_back(
        curve({10.0 - i, 11.0 - i, 10.5 - i}, static_cast<Style>(i), "style " + std::to_string(i)));
    styles.series.back().margin = {0.3, NAN, 0.3};
  }
  return figures;
}

TEST(Figure, NoTextIsClippedOrCoversOtherTextOrThePlot) {
  for (const Figure& figure : awkward_figures()) {
    const FigureLayout layout = layout_of(figure);
    const Eigen::AlignedBox2d picture(Vector2(0, 0), Vector2(figure.width, layout.height));
    const Eigen::AlignedBox2d plot(Vector2(layout.left, layout.top), Vector2(layout.right, layout.bottom));
    EXPECT_GE(plot.sizes().y(), 200);
    for (size_t i = 0; i < layout.texts.size(); ++i) {
      const FigureLayout::Text& text = layout.texts[i];
      EXPECT_TRUE(picture.contains(box_of(text))) << text.text;
      EXPECT_TRUE(figure.raster || !plot.intersects(box_of(text))) << text.text;
      for (size_t j = 0; j < i; ++j)
        EXPECT_FALSE(box_of(text).intersects(box_of(layout.texts[j])))
            << text.text << " on " << layout.texts[j].text;
    }
  }
}

TEST(Figure, GnuplotDrawsEveryAwkwardFigure) {
  EXPECT_THAT(render_column_svg(awkward_figures()),
              testing::AllOf(HasSubstr("style 9"), HasSubstr("no data")));
}

TEST(Figure, LogTicksArePlainNumbersOverAnyRange) {
  EXPECT_THAT(log_labels({0.00001, 1, 100}), IsSupersetOf({"0.00001", "0.001", "1", "100"}));
  EXPECT_THAT(log_labels({0.9, 60}), ElementsAre("1", "2", "3", "5", "10", "20", "30", "50"));
  for (const double ratio : {1.0, 1.01, 1.5, 3.0, 4.0, 9.0, 30.0, 1e3, 1e7})
    EXPECT_GE(log_labels({2.3, 2.3 * ratio}).size(), 4) << ratio;
}

TEST(Figure, ALogAxisDrawsZeroAtAFloorAndSaysSo) {
  EXPECT_THAT(log_labels({0, 1e-17, -1, 0.3, 20}), Contains("\u2264 0.1"));
  EXPECT_THAT(log_labels({0.001, 0.3, 20}, 0.01), Contains("\u2264 0.01"));
  EXPECT_THAT(log_labels({0.3, 20}, 0.01), Not(Contains(HasSubstr("\u2264"))));
  EXPECT_THAT(gnuplot_script({.series = {curve({0, 0.3, 20})}, .log_y = true}),
              HasSubstr("0 0.1\n1 0.3\n2 20\n"));
}

TEST(Figure, EqualAxesHaveOneScale) {
  const FigureLayout layout = layout_of({.series = {curve({0, 700})}, .equal_axes = true});
  EXPECT_NEAR((layout.x.high - layout.x.low) / (layout.right - layout.left),
              (layout.y.high - layout.y.low) / (layout.bottom - layout.top), 1e-9);
}

TEST(Figure, AHeatMapShowsItsValues) {
  const std::string svg = render_svg(heat_map(2, {1.234, 0.0000567, NAN, 45678}));
  for (const char* value : {">1.23<", ">0.0000567<", ">none<", ">45700<"}) EXPECT_THAT(svg, HasSubstr(value));
}

TEST(Figure, WrappingKeepsEveryLetterWhole) {
  EXPECT_THAT(wrapped("position error [mm]", 90), ElementsAre("position error", "[mm]"));
  EXPECT_THAT(wrapped("position_error", 70), ElementsAre("position_", "error"));
  EXPECT_THAT(wrapped("\u00e9\u00e9\u00e9", 25), ElementsAre("\u00e9\u00e9", "\u00e9"));
  EXPECT_THAT(wrapped("one two three", 40, kFontSize, 1), ElementsAre("one \u2026"));
}

TEST(Figure, ALogAxisIsNeededOnlyWhereCurvesWouldBeFlattened) {
  const auto needs = [](const std::vector<Series>& curves) { return needs_log_axis(curves); };
  EXPECT_TRUE(needs({curve({0, 300}), curve({1, 2}), curve({4, 9})}));
  EXPECT_TRUE(needs({curve({0, 300}), curve({1, NAN})}));
  EXPECT_FALSE(needs({curve({8, 10}), curve({1, 2}), curve({4, 5})}));
  EXPECT_FALSE(needs({curve({0, 300}), curve({-1, 2}), curve({4, 9})}));
  EXPECT_FALSE(needs({curve({200, 300}), curve({1, 2}, Style::kDashed)}));
  EXPECT_FALSE(needs({curve({0.001, 300})}));
}

}  // namespace
}  // namespace plumbline
