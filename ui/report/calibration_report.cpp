#include "calibration_report.hpp"

#include <fmt/format.h>

#include "calibration/checks/margins.hpp"
#include "calibration_checks.hpp"
#include "geometry/rotation.hpp"
#include "plumbline/files.hpp"

namespace plumbline {
namespace {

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
  add_residuals(document, diagnostics);
  add_clock_search(document, diagnostics, calibration.time_offset);
  return document;
}

}  // namespace plumbline
