#include "slam_report.hpp"

#include <fmt/format.h>

#include "experiments/building.hpp"
#include "plumbline/files.hpp"
#include "scene_figure.hpp"

namespace plumbline {
namespace {

Figure map_figure(const LaserReplay& replay) {
  Layer path{"path", Layer::Kind::kPath, Color::kBlue};
  for (const StampedPose& stamped : replay.map_from_foot) path.add(stamped.pose.translation.head<2>());
  Scene scene{
      .layers = {map_layer("map", replay.map, Color::kBlack), std::make_shared<Layer>(std::move(path))}};
  if (!replay.map_from_foot.empty()) {
    scene.marks = {
        {"start", Mark::Kind::kPin, replay.map_from_foot.front().pose, Color::kOrange},
        {"robot at the end", Mark::Kind::kPin, replay.map_from_foot.back().pose, Color::kVermilion}};
  }
  for (const auto& scanner : replay.scanners) {
    if (scanner)
      scene.marks.push_back({"fixed scanners", Mark::Kind::kPin, to_pose(scanner->pose), Color::kGreen});
  }
  Figure figure = scene_figure(scene, "The map and the estimated path");
  figure.name = "map";
  return figure;
}

Table scanners_table(const LaserReplay& replay, const std::vector<FixedRecording>& fixed) {
  Table table{"scanners", {"fixed scanner, with its sigma", "x [m]", "y [m]", "yaw [rad]"}};
  for (size_t i = 0; i < fixed.size(); ++i) {
    auto& row = table.rows.emplace_back(1, fixed[i].entry.log);
    if (const auto& scanner = replay.scanners[i]) {
      const Vector3 pose(scanner->pose.x, scanner->pose.y, scanner->pose.yaw);
      for (int k = 0; k < 3; ++k)
        row.push_back(fmt::format("{:.4f} ± {:.4f}", pose[k], std::sqrt(scanner->covariance(k, k))));
    }
    row.resize(table.columns.size(), "not found");
  }
  return table;
}

}  // namespace

Document slam_report(const std::string& log, const LaserReplay& replay, const SlamOptions& options,
                     const std::vector<FixedRecording>& fixed) {
  Document document("Map of " + log);
  document.paragraph(fmt::format(
      "Plumbline {} mapped {} scans in cells of {:g} m, with {} particles and seed {}. {}", version(),
      replay.map_from_foot.size(), replay.map.resolution, options.particles, options.seed,
      std::isnan(replay.agreement) ? ""
                                   : fmt::format("Where the scans overlap, {:.0f} % of their returns agree.",
                                                 100 * replay.agreement)));
  for (const std::string& warning : replay.warnings) document.warning(warning);
  document.figure(map_figure(replay));
  if (!fixed.empty()) document.table(scanners_table(replay, fixed));
  return document;
}

}  // namespace plumbline
