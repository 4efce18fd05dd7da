#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "columns.hpp"
#include "geometry/algebra.hpp"
#include "recordings.hpp"

namespace plumbline {
namespace {

struct PoseLayout {
  NamedColumns named;
  std::vector<int> values;  ///< x y z qx qy qz qw, or the 12 entries of a 3 x 4 matrix by rows.
  bool is_matrix = false;
};

PoseLayout find_layout(const Text& text, const TableReader& table) {
  PoseLayout layout{find_named_columns(table.header())};
  if (!layout.named.position.empty() && !layout.named.quaternion.empty()) {
    layout.values = layout.named.position;
    layout.values.insert(layout.values.end(), layout.named.quaternion.begin(), layout.named.quaternion.end());
    if (layout.named.nanoseconds) layout.values.push_back(*layout.named.nanoseconds);
    if (!layout.named.stamp && std::ranges::min(layout.values) > 0 && !table.starts_with_counter()) {
      layout.named.stamp = std::ranges::min(layout.values) - 1;
    }
    return layout;
  }
  const size_t width = table.width();
  const bool euler = std::ranges::any_of(table.header(),
                                         [](const auto& name) { return lowercase(name).starts_with("yaw"); });
  if (width < 7 || euler) {
    text.fail(0, fmt::format("cannot find a position and a quaternion in its {} columns. Write rows of "
                             "'t x y z qx qy qz qw', or name those columns in a header.",
                             width));
  }
  layout.named = {};
  layout.is_matrix = width == 12 || width == 13 || width == 16;
  const bool stamped = width != 7 && width != 12 && width != 16;
  const int first =
      (stamped ? 1 : 0) + (width > 8 && !layout.is_matrix && table.starts_with_counter() ? 1 : 0);
  if (stamped) layout.named.stamp = first - 1;
  layout.values.resize(layout.is_matrix ? 12 : 7);
  std::iota(layout.values.begin(), layout.values.end(), first);
  // EuRoC's ground truth has 17 columns, with w first.
  if (width == 17 && first == 1)
    std::rotate(layout.values.begin() + 3, layout.values.begin() + 4, layout.values.end());
  return layout;
}

Pose matrix_pose(const TableReader& table) {
  Matrix3 rotation;
  Vector3 translation;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) rotation(row, column) = table.value(4 * row + column);
    translation[row] = table.value(4 * row + 3);
  }
  if ((rotation.transpose() * rotation - Matrix3::Identity()).norm() > 0.05 || rotation.determinant() < 0) {
    table.fail(
        "the row is not a rigid 3 x 4 pose matrix, as a KITTI row of this width is. For another layout, "
        "name the columns in a header: t x y z qx qy qz qw.");
  }
  return {best_rotation(rotation), translation};
}

/// Nothing for a quaternion of zeros, which trackers write while they are lost.
std::optional<Pose> quaternion_pose(const TableReader& table, double metres_per_unit) {
  const Quaternion rotation(table.value(6), table.value(3), table.value(4), table.value(5));
  if (rotation.norm() == 0) return std::nullopt;
  if (std::abs(rotation.norm() - 1) > 0.05) {
    table.fail(fmt::format(
        "the quaternion has length {:.4g}, not 1. Check that the columns are t x y z qx qy qz qw, "
        "or name them in a header.",
        rotation.norm()));
  }
  return Pose{rotation.normalized(),
              metres_per_unit * Vector3(table.value(0), table.value(1), table.value(2))};
}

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
  while (table.next({}, table.width() > 1 && table.starts_with_counter() ? 1 : 0)) stamps.add(table.stamp());
  const std::vector<std::int64_t> all = stamps.to_nanoseconds(text, unit, log.warnings);
  if (all.size() < rows || all.size() > rows + 1) {
    text.fail(0, fmt::format("there are {} stamps for {} poses. Give the times file of this recording.",
                             all.size(), rows));
  }
  for (const StampedPose& pose : log.poses) log.stamps_ns.push_back(all[static_cast<size_t>(pose.time)]);
}

}  // namespace

PoseLog parse_poses(const Text& text, const PoseFileOptions& options) {
  TableReader table(text);
  const PoseLayout layout = find_layout(text, table);
  PoseLog log;
  StampColumn stamps;
  while (table.next(layout.values, layout.named.stamp)) {
    const auto pose =
        layout.is_matrix ? matrix_pose(table) : quaternion_pose(table, layout.named.metres_per_unit);
    if (!pose) {
      table.discard_row();
      continue;
    }
    log.poses.push_back({static_cast<double>(table.rows_seen() - 1), *pose});
    stamps.add(table.stamp() + (layout.named.nanoseconds ? table.value(7) / 1e9L : 0));
  }
  log.warnings = table.finish();
  log.row_count = table.rows_seen();
  log.quaternion_is_named = layout.is_matrix || table.width() == 17 || !layout.named.quaternion.empty();
  if (options.times) {
    attach_times(*options.times, table.rows_seen(), options.time_unit, log);
  } else if (layout.named.stamp) {
    log.stamps_ns = stamps.to_nanoseconds(
        text, options.time_unit ? options.time_unit : layout.named.time_unit, log.warnings);
  } else if (const auto times = layout.is_matrix ? times_beside(text.name) : std::nullopt) {
    attach_times(*times, table.rows_seen(), options.time_unit, log);
  }
  for (size_t i = 0; i < log.stamps_ns.size(); ++i) log.poses[i].time = to_seconds(log.stamps_ns[i]);
  return log;
}

PoseLog read_poses(const std::filesystem::path& path, const PoseFileOptions& options) {
  return parse_poses(read_text(path), options);
}

}  // namespace plumbline
