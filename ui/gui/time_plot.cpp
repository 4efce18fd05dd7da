#include "time_plot.hpp"

#include <fmt/format.h>

#include "curve_drawing.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

/// Long enough for the pinned run too.
double whole_length(const Session& session) {
  constexpr double kShortest = 0.1;  // s, for a run that has yet to start.
  const double pinned = session.rival() == nullptr
                            ? 0
                            : session.rival()->inspect([](const auto& state) { return state.history.end(); });
  return std::max({session.duration(), pinned, kShortest});
}

/// The pinned run's come first, so that they lie beneath.
std::vector<Curve> curves_in(const Session& session, const std::string& panel) {
  std::vector<Curve> curves;
  for (const LiveRun* run : {session.rival(), &session.run()}) {
    if (run == nullptr) continue;
    run->inspect([&](const LiveRun::State& state) {
      std::ranges::move(curves_of(state.history, panel, run == session.rival()), std::back_inserter(curves));
    });
  }
  return curves;
}

/// Slides a range into the run, or gives nothing if it covers all of it.
std::optional<Range> inside_run(Range range, double length) {
  const double span = range.most - range.least;
  if (span >= length) return std::nullopt;
  const double start = std::clamp(range.least, 0.0, length - span);
  return Range{start, start + span};
}

/// Whether an axis can tell the ends apart and label what lies between. Signals are kept as floats.
bool is_drawable(Range range) {
  const double size = std::max(std::abs(range.least), std::abs(range.most));
  return size > 1e-12 && size < 1e12 && range.most - range.least > 1e-5 * size;
}

void show_values(const std::vector<Curve>& curves, const Quantity& quantity, double time) {
  std::string text = fmt::format("t = {:.2f} s", time);
  for (const bool pinned : {false, true}) {
    for (const Curve& curve : curves) {
      const double value = curve.value_at(time);
      if (curve.pinned == pinned && !std::isnan(value))
        text += fmt::format("\n{}{}: {}", curve.look.name, pinned ? " (pinned)" : "", quantity.text(value));
    }
  }
  ImGui::SetTooltip("%s", text.c_str());
}

}  // namespace

Range TimeView::range(const Session& session) const {
  const double length = whole_length(session);
  const Range whole{0, length};
  if (zoom) return inside_run(*zoom, length).value_or(whole);
  return recent ? inside_run({session.time() - kRecentSeconds, session.time()}, length).value_or(whole)
                : whole;
}

bool TimePlot::draw_controls(const std::string& title, const std::vector<std::string>& panels,
                             bool logarithmic) {
  const float buttons = button_width("log") + button_width("CSV") + 2 * ImGui::GetStyle().ItemSpacing.x;
  if (begin_fitted_combo("##panel", title, ImGui::GetContentRegionAvail().x - buttons)) {
    for (const std::string& other : panels) {
      if (!ImGui::Selectable(Quantity::of_panel(other).words.c_str(), other == panel)) continue;
      *this = {};
      panel = other;
    }
    ImGui::EndCombo();
  }
  ImGui::SameLine();
  if (toggle_button("log", logarithmic)) {
    logarithmic_ = !logarithmic;
    zoom_.reset();
  }
  hint("A logarithmic axis");
  ImGui::SameLine();
  const bool exports = toggle_button("CSV", false);
  hint("Save the curves and the time that this plot shows");
  return exports;
}

void TimePlot::steer(const Plot& plot, Session& session, TimeView& view) {
  constexpr double kZoomPerNotch = 0.8;
  constexpr double kShortestSpan = 0.05;  // s: five ticks.
  const ImGuiIO& io = ImGui::GetIO();
  const ImVec2 pointer = plot.pointer();
  const auto show_time = [&](Range range) {
    if (range.most - range.least < kShortestSpan) return;
    view.zoom = inside_run(range, whole_length(session));
    if (!view.zoom) view.recent = false;
  };
  const auto zoom_values = [&](Range range) {
    if (is_drawable(range) && (plot.y().scale != PlotAxis::Scale::kLog || range.least > 1e-30)) zoom_ = range;
  };
  if (ImGui::IsItemHovered() && io.MouseWheel != 0) {
    const double factor = std::pow(kZoomPerNotch, io.MouseWheel);
    if (io.KeyCtrl || pointer.x < 0)
      zoom_values(plot.y().zoomed(std::clamp(pointer.y, 0.0F, 1.0F), factor));
    else
      show_time(plot.x().zoomed(pointer.x, factor));
  }
  const bool dragged = io.MouseDragMaxDistanceSqr[ImGuiMouseButton_Left] > em(0.3) * em(0.3);
  if (ImGui::IsItemActive() && !ImGui::IsItemActivated() && dragged) {
    if (io.MouseDelta.x != 0) show_time(plot.x().shifted(-io.MouseDelta.x / plot.width()));
    if (zoom_) zoom_values(plot.y().shifted(io.MouseDelta.y / plot.height()));
  }
  if (ImGui::IsItemDeactivated() && !dragged && plot.hovered_x()) session.seek(*plot.hovered_x());
}

void TimePlot::draw(Session& session, TimeView& view, const std::vector<std::string>& panels, float bottom,
                    bool bare) {
  std::vector<Curve> curves = curves_in(session, panel);
  const bool logarithmic = logarithmic_ ? *logarithmic_ : needs_logarithm(curves);
  std::vector<LegendEntry> legend = legend_of(curves);
  std::erase_if(curves, [&](const Curve& curve) {
    return session.hides(curve.entry) || session.hides(curve.look.name);
  });
  if (bare) legend = legend_of(curves);
  const Range time = view.range(session);
  PlotAxis values = value_axis(curves, time, logarithmic);
  // A zoom into signed values means nothing once the curves that remain are all positive.
  if (zoom_ && values.scale == PlotAxis::Scale::kLog && zoom_->least <= 0) zoom_.reset();
  values.range = zoom_.value_or(values.range);
  const Quantity quantity = Quantity::of_panel(panel);
  const double top = std::max(values.range.most, -values.range.least);
  // Up to 0.2, whole thousandths are the shorter ticks.
  const ShownUnit unit =
      quantity.handy_unit(values.scale == PlotAxis::Scale::kLog ? values.value_at(0.5) : 5 * top);
  if (bare)
    fitted_text(quantity.title(unit));
  else if (draw_controls(quantity.title(unit), panels, logarithmic))
    session.save(quantity.words.substr(0, quantity.words.find(',')), ".csv",
                 curves_csv(curves, time, quantity.unit));
  draw_legend(legend, session);
  std::optional<double> hovered;
  {
    const Plot plot({ImGui::GetContentRegionAvail().x, bottom - ImGui::GetCursorPosY()}, {time}, values,
                    "t [s]", unit.factor);
    for (const Curve& curve : curves) draw_curve(plot, curve);
    draw_present(plot, curves, session.time());
    if (!bare && !ImGui::IsItemActive()) hovered = plot.hovered_x();
    if (hovered) plot.vertical_line(*hovered, ink(Color::kGrey));
    steer(plot, session, view);
  }
  if (hovered) show_values(curves, quantity, *hovered);
}

}  // namespace plumbline
