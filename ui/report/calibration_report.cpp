#include "calibration_report.hpp"

#include <fmt/format.h>

#include "calibration/checks/margins.hpp"
#include "geometry/rotation.hpp"
#include "plumbline/files.hpp"

namespace plumbline {
namespace {

using Residual = CalibrationDiagnostics::Residual;

Table mount_table(const Calibration& calibration) {
  const Vector3 rotation = rotation_log(calibration.head_from_device.rotation);
  const Matrix3 jacobian = rotation_vector_jacobian(calibration.head_from_device.rotation);
  const Vector6 margins = mount_margins(calibration);
  Table table{"mount", {"head_from_device", "value", "95 % interval"}};
  for (int i = 0; i < 6; ++i) {
    const bool turns = i >= 3;
    const bool held = std::ranges::any_of(calibration.unobservable, [&](const MountDirection& hidden) {
      const Vector3 change = turns ? Vector3(jacobian * hidden.direction) : hidden.direction;
      return (hidden.kind == MountDirection::Kind::kRotation) == turns && std::abs(change[i % 3]) > 0.5;
    });
    const double margin = margins[i];
    table.rows.push_back({fmt::format("{} {}", turns ? "rotation vector" : "translation", "xyz"[i % 3]),
                          turns ? fmt::format("{: .3f} deg", rotation[i - 3] / kDegree)
                                : fmt::format("{: .5f} m", calibration.head_from_device.translation[i]),
                          held    ? "not determined: held"
                          : turns ? fmt::format("+- {:.3f} deg", margin / kDegree)
                                  : fmt::format("+- {:.5f} m", margin)});
  }
  table.rows.push_back({"time offset", fmt::format("{: .4f} s", calibration.time_offset),
                        calibration.time_offset_sigma > 0
                            ? fmt::format("+- {:.4f} s", kIntervalSigmas * calibration.time_offset_sigma)
                            : "not estimated"});
  if (calibration.odometry_scale != 1)
    table.rows.push_back({"odometry scale", fmt::format("{: .4f}", calibration.odometry_scale), ""});
  if (calibration.device_scale != 1)
    table.rows.push_back({"device scale", fmt::format("{: .5g}", calibration.device_scale), ""});
  if (calibration.clock_drift != 0)
    table.rows.push_back({"clock drift", fmt::format("{: .1f} ppm", 1e6 * calibration.clock_drift), ""});
  if (calibration.robot_filter != 0)
    table.rows.push_back({"robot's filter", fmt::format("{: .4f} s", calibration.robot_filter), ""});
  return table;
}

/// Empty for an estimator that reports no residuals.
std::string residual_line(const Calibration& calibration) {
  if (calibration.translation_rms == 0 && calibration.rotation_rms == 0) return "";
  return fmt::format("Residual RMS: {:.2f} mm and {:.3f} deg, over the moves that were kept.\n",
                     1000 * calibration.translation_rms, calibration.rotation_rms / kDegree);
}

std::string verdict(const Calibration& calibration) {
  const bool vague = vagueness_warning(calibration).has_value();
  if (!calibration.unobservable.empty()) {
    return fmt::format("The motion left {} of the six degrees of freedom undetermined{}.",
                       calibration.unobservable.size(), vague ? ", and others poorly determined" : "");
  }
  if (vague) return "The mount is poorly determined: see its intervals.";
  if (!calibration.alternatives.empty())
    return "More than one mount fits these recordings: see the warnings.";
  return "The motion determined all six degrees of freedom.";
}

/// Both paths, along the two axes in which they spread most.
Figure paths_figure(const CalibrationDiagnostics& diagnostics) {
  Eigen::AlignedBox3d box;
  for (const StampedPose& pose : diagnostics.world_from_device_by_robot) box.extend(pose.pose.translation);
  int flat = 0;
  box.sizes().minCoeff(&flat);
  const int across = flat == 0 ? 1 : 0;
  const int up = flat == 2 ? 1 : 2;
  Figure figure{.name = "paths",
                .title = "The device's path, overlaid",
                .x_label = fmt::format("{} [m]", "xyz"[across]),
                .y_label = fmt::format("{} [m]", "xyz"[up]),
                .equal_axes = box.sizes()[up] > 0.1 * box.sizes()[across] &&
                              box.sizes()[across] > 0.1 * box.sizes()[up],
                .height = 480};
  const auto add = [&](const char* name, Color color, Series::Style style, const Trajectory& path) {
    Series& series = figure.series.emplace_back(Series{name, color, style});
    for (const StampedPose& pose : path) series.add(pose.pose.translation[across], pose.pose.translation[up]);
  };
  add("by the robot and the mount", Color::kBlue,
      diagnostics.at_rest ? Series::Style::kMarkedLine : Series::Style::kLine,
      diagnostics.world_from_device_by_robot);
  add("by the device", Color::kOrange, diagnostics.at_rest ? Series::Style::kMarks : Series::Style::kDashed,
      diagnostics.world_from_device_by_device);
  return figure;
}

Figure residual_figure(const std::vector<Residual>& residuals, double Residual::*part, double gain,
                       const std::string& label) {
  Figure figure{.name = "residuals",
                .title = "Residual of each pair of poses",
                .x_label = "time from the start [s]",
                .y_label = label,
                .log_y = true};
  const auto style = residuals.size() < 100 ? Series::Style::kMarks : Series::Style::kDots;
  figure.series = {{"used", Color::kBlue, style}, {"rejected", Color::kVermilion, style}};
  for (const Residual& residual : residuals) {
    figure.series[residual.rejected ? 1 : 0].add(residual.start - residuals.front().start,
                                                 gain * residual.*part);
  }
  return figure;
}

void add_rejected_stretches(Document& document, const std::vector<Residual>& residuals) {
  std::vector<Residual> stretches;
  for (const Residual& residual : residuals) {
    if (!residual.rejected) continue;
    if (stretches.empty() || residual.start > stretches.back().end) stretches.push_back(residual);
    stretches.back().end = residual.end;
  }
  document.heading("Rejected stretches");
  document.paragraph(
      fmt::format("{} of {} pairs of poses disagreed too much to be used.{}",
                  std::ranges::count(residuals, true, &Residual::rejected), residuals.size(),
                  stretches.size() > 30 ? " These are the first 30 stretches that hold them." : ""));
  if (stretches.empty()) return;
  Table table{"rejected", {"from [s]", "to [s]"}};
  for (size_t i = 0; i < std::min<size_t>(stretches.size(), 30); ++i) {
    table.rows.push_back({fmt::format("{:.2f}", stretches[i].start - residuals.front().start),
                          fmt::format("{:.2f}", stretches[i].end - residuals.front().start)});
  }
  document.table(table);
}

}  // namespace

std::string calibration_text(const Calibration& calibration, const MountFrames& frames) {
  return mount_table(calibration).to_text() + residual_line(calibration) + "\n" +
         mount_lines(calibration.head_from_device, frames);
}

Document calibration_report(const CalibrationSummary& summary, const std::string& robot_file,
                            const std::string& device_file, const MountFrames& frames) {
  const Calibration& calibration = *summary.calibration;
  const CalibrationDiagnostics& diagnostics = summary.diagnostics;
  Document document("Calibration");
  document.paragraph(
      fmt::format("Robot: {}. Device: {}. Paired {}, by Plumbline {}.", robot_file, device_file,
                  diagnostics.at_rest ? "row by row, as poses at rest" : "by time", version()));
  document.paragraph(verdict(calibration));
  for (const std::string& warning : calibration.warnings) document.warning(warning);
  document.table(mount_table(calibration));
  document.code(mount_lines(calibration.head_from_device, frames));
  document.heading("How well the recordings agree");
  if (const std::string line = residual_line(calibration); !line.empty()) document.paragraph(line);
  document.figure(paths_figure(diagnostics));
  if (!diagnostics.offset_curve.empty()) {
    Figure curve{.name = "offset",
                 .title = "Search for the clock offset",
                 .x_label = fmt::format("offset less the estimate of {:.4f} [s]", calibration.time_offset),
                 .y_label = "mismatch of the speeds",
                 .series = {Series{}},
                 .markers = {{"estimate", 0, Color::kVermilion}}};
    for (const auto& [offset, mismatch] : diagnostics.offset_curve)
      curve.series[0].add(offset - calibration.time_offset, mismatch);
    document.figure(curve);
  }
  document.figure(residual_figure(diagnostics.residuals, &Residual::translation, 1000, "translation [mm]"));
  document.figure(residual_figure(diagnostics.residuals, &Residual::rotation, 1 / kDegree, "rotation [deg]"));
  add_rejected_stretches(document, diagnostics.residuals);
  return document;
}

}  // namespace plumbline
