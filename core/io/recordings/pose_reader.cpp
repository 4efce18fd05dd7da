#include "pose_reader.hpp"

#include <fmt/format.h>

#include "io/bags/bag_sources.hpp"
#include "mocap_export.hpp"
#include "recordings.hpp"
#include "row_shapes.hpp"

namespace plumbline {
namespace {

/// KITTI keeps stamps in a file of their own, which is looked for beside the poses.
std::optional<std::filesystem::path> times_beside(const std::filesystem::path& poses) {
  for (const std::string& name : {poses.stem().string() + "_times.txt", std::string("times.txt")}) {
    std::error_code error;
    if (std::filesystem::exists(poses.parent_path() / name, error)) return poses.parent_path() / name;
  }
  return std::nullopt;
}

void attach_times(const std::filesystem::path& path, size_t rows, std::optional<TimeUnit> unit,
                  PoseLog& log) {
  const Text text = read_text(path);
  TableReader table(text);
  StampColumn stamps;
  while (table.next({}, table.width() > 1 && table.starts_with_counter() ? 1 : 0)) stamps.add(table);
  const std::vector<std::int64_t> all = stamps.to_nanoseconds(text, unit, log.warnings);
  if (all.size() < rows || all.size() > rows + 1) {
    text.fail(0, fmt::format("there are {} stamps for {} poses. Give the times file of this recording.",
                             all.size(), rows));
  }
  for (const StampedPose& pose : log.poses) log.stamps_ns.push_back(all[static_cast<size_t>(pose.time)]);
}

}  // namespace

PoseTable::PoseTable(const Text& text, PoseFileOptions options)
    : source_(&text), options_(std::move(options)) {
  std::optional<MocapExport> mocap = parse_mocap_export(text);
  reshaped_ = mocap ? std::move(mocap->rows) : without_brackets(text);
  if (auto joined = with_matrices_joined(rows())) reshaped_ = std::move(joined);
  const TableReader table(rows());
  width_ = table.width();
  if (!options_.columns.empty())
    readings_ = given_reading(rows(), table, options_.columns);
  else if (mocap)
    readings_ = {.layouts = std::move(mocap->layouts), .doubt = mocap->doubt};
  else
    readings_ = possible_readings(rows(), table);
}

PoseLog PoseTable::read(const PoseLayout& layout) const {
  TableReader table(rows());
  PoseLog log;
  StampColumn stamps(layout.named);
  const std::vector<int> columns = stamps.after(layout.value_columns());
  while (table.next(columns, layout.named.stamp)) {
    const auto pose = pose_in_row(table, layout);
    if (!pose) {
      table.discard_row();
      continue;
    }
    log.poses.push_back({static_cast<double>(table.rows_seen() - 1), *pose});
    stamps.add(table);
  }
  log.warnings = table.finish();
  log.row_count = table.rows_seen();
  log.quaternion_is_named = !layout.order_is_custom;
  if (options_.times) {
    attach_times(*options_.times, table.rows_seen(), options_.time_unit, log);
  } else if (layout.named.stamp) {
    log.stamps_ns = stamps.to_nanoseconds(rows(), options_.time_unit, log.warnings);
  } else if (const auto times =
                 layout.form == RotationForm::kMatrix ? times_beside(rows().name) : std::nullopt) {
    attach_times(*times, table.rows_seen(), options_.time_unit, log);
  }
  for (size_t i = 0; i < log.stamps_ns.size(); ++i) log.poses[i].time = to_seconds(log.stamps_ns[i]);
  return log;
}

std::string PoseTable::choices() const {
  std::string list;
  for (const PoseLayout& layout : readings_.layouts)
    list += fmt::format("\n  '{}'  ({})", spelling(layout), describe(layout));
  return list;
}

PoseLog parse_poses(const Text& text, const PoseFileOptions& options) {
  const PoseTable table(text, options);
  const ColumnReadings& readings = table.readings();
  if (readings.layouts.size() > 1 && !readings.first_is_usual) {
    text.fail(0, fmt::format("{}, so it can be read in {} ways. Give one as the file's header, or with the "
                             "command's option for its columns:{}",
                             readings.doubt, readings.layouts.size(), table.choices()));
  }
  return table.read(readings.layouts.front());
}

PoseLog read_poses(const std::filesystem::path& path, const PoseFileOptions& options) {
  if (!is_bag_source(path.string())) return parse_poses(read_text(path), options);
  PoseLog log = read_bag_poses(path.string());
  if (!options.columns.empty() || options.times || options.time_unit) {
    log.warnings.push_back(path.string() +
                           ": a bag has its own fields and stamps, so the columns, times or time unit that "
                           "were given do not apply.");
  }
  return log;
}

}  // namespace plumbline
