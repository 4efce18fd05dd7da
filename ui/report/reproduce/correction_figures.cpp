#include "correction_figures.hpp"

#include <fmt/format.h>

#include "engine/estimators.hpp"
#include "report/signal_figures.hpp"
#include "reproduce.hpp"

namespace plumbline {

Figure wander(const Trace& trace, size_t count, std::string name, std::string title) {
  Figure figure{.name = std::move(name),
                .title = std::move(title),
                .x_label = "x [m]",
                .y_label = "y [m]",
                .equal_axes = true,
                .height = 460};
  for (const CorrectionEntry& entry : corrections()) {
    if (entry.name == name_of(Correction::kDevicePivotYaw)) continue;
    figure.series.push_back({entry.label, color_of(entry), Series::Style::kLine,
                             trace.of("Error in x", entry.label), trace.of("Error in y", entry.label)});
  }
  // The widest lies lowest, so that it covers no other.
  std::ranges::stable_sort(figure.series, std::greater(), [](const Series& series) {
    double reach = 0;
    for (size_t i = 0; i < series.x.size(); ++i)
      reach = std::fmax(reach, std::hypot(series.x[i], series.y[i]));
    return reach;
  });
  if (figure.series.size() > count) figure.series.erase(figure.series.begin(), figure.series.end() - count);
  return figure;
}

Figure drift_figure(const Trace& trace, std::string name, std::string title) {
  Figure figure = panel_figure(trace, "Drift");
  std::erase_if(figure.series, [](const Series& series) { return series.name == "device pivot + yaw"; });
  for (Series& series : figure.series) {
    for (double& value : series.y) value *= 1000;
  }
  figure.name = std::move(name);
  figure.title = std::move(title);
  figure.y_label = "drift [mm]";
  return readable_forms(std::move(figure)).back();
}

Figure drift_against_lag() {
  const Study study("whole_body", {"physics=kinematic"}, 5, {"noise.joint_lag=lin:0:0.5:11"});
  Figure figure{.name = "drift-against-lag",
                .title = "whole_body: drift against lag (kinematic, 5 trials)",
                .x_label = "joint lag [s]",
                .y_label = "largest drift [mm]",
                .log_y = true};
  for (const CorrectionEntry& entry : corrections()) {
    Series& series =
        figure.series.emplace_back(Series{entry.label, color_of(entry), Series::Style::kMarkedLine});
    for (size_t cell = 0; cell < study.results().plan().cells().size(); ++cell) {
      series.add(std::stod(study.results().plan().cells()[cell].values[0]),
                 1000 * study.summary(fmt::format("max_drift_{}_m", entry.name), cell).mean);
    }
  }
  return figure;
}

}  // namespace plumbline
