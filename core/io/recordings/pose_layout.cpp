#include "pose_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "geometry/algebra.hpp"
#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

constexpr double kRotationSlack = 0.05;  ///< Of R'R from the identity: two decimals pass.
constexpr double kLastRowSlack = 1e-4;   ///< An inverse in single precision passes.

/// Names of the turns about z, the new y and the newest x.
struct AngleNames {
  std::array<const char*, 3> names;
  double radians_per_unit;
};
constexpr AngleNames kUrdf{{"yaw", "pitch", "roll"}, 1};
constexpr AngleNames kKuka{{"a", "b", "c"}, kDegree};
constexpr AngleNames kFanuc{{"r", "p", "w"}, kDegree};

/// The first column with this word in its name, other than a rate or a spread; -1 if there is none.
int column_named(const std::vector<Words>& header, std::string_view word) {
  const auto found = std::ranges::find_if(header, [&](const Words& words) {
    return has_any(words, {word}) &&
           !has_any(words, {"x", "y", "z", "rate", "vel", "velocity", "speed", "std", "sigma"});
  });
  return found == header.end() ? -1 : static_cast<int>(found - header.begin());
}

bool is_whole(const std::vector<int>& columns) { return std::ranges::min(columns) >= 0; }

/// Entries such as r11 or m34, counted from 1 unless there is an r00.
bool find_matrix(const std::vector<Words>& header, PoseLayout& layout) {
  const int first = column_named(header, "r00") >= 0 || column_named(header, "m00") >= 0 ? 0 : 1;
  const auto entry = [&](int row, int column) {
    return std::max(column_named(header, fmt::format("r{}{}", row + first, column + first)),
                    column_named(header, fmt::format("m{}{}", row + first, column + first)));
  };
  layout.rotation.clear();
  for (int i = 0; i < 9; ++i) layout.rotation.push_back(entry(i / 3, i % 3));
  if (!is_whole(layout.rotation)) return false;
  layout.form = RotationForm::kMatrix;
  if (const std::vector position{entry(0, 3), entry(1, 3), entry(2, 3)}; is_whole(position)) {
    layout.named.position = position;
    layout.named.metres_per_unit = length_unit_of(header[position[0]]).value_or(1);
  }
  if (const std::vector last{entry(3, 0), entry(3, 1), entry(3, 2), entry(3, 3)}; is_whole(last))
    layout.last_row = last;
  return true;
}

bool find_angles(const std::vector<Words>& header, PoseLayout& layout) {
  layout.form = RotationForm::kAngles;
  layout.axes = "zyx";
  for (const AngleNames& set : {kUrdf, kKuka, kFanuc}) {
    layout.rotation.clear();
    for (const char* name : set.names) layout.rotation.push_back(column_named(header, name));
    layout.radians_per_unit = set.radians_per_unit;
    if (!is_whole(layout.rotation)) continue;
    layout.is_arm_controllers = set.radians_per_unit != 1 && !layout.named.position.empty() &&
                                !length_unit_of(header[layout.named.position[0]]);
    return true;
  }
  layout.radians_per_unit = 1;
  for (int turn = 0; turn < 3; ++turn) {
    layout.rotation[turn] = -1;
    for (const char axis : {'x', 'y', 'z'}) {
      const int column = column_named(header, fmt::format("e{}{}", turn + 1, axis));
      if (column < 0) continue;
      layout.rotation[turn] = column;
      layout.axes[turn] = axis;
    }
  }
  return is_whole(layout.rotation);
}

std::string rotation_name(const PoseLayout& layout, size_t index) {
  if (layout.form == RotationForm::kQuaternion) return fmt::format("q{}", "xyzw"[index]);
  if (layout.form == RotationForm::kMatrix) return fmt::format("r{}{}", index / 3 + 1, index % 3 + 1);
  const bool degrees = layout.radians_per_unit != 1;
  const char* unit = degrees ? "[deg]" : "";
  if (layout.form == RotationForm::kVector) return fmt::format("r{}{}", "xyz"[index], unit);
  if (layout.axes != "zyx") return fmt::format("e{}{}{}", index + 1, layout.axes[index], unit);
  return (!degrees ? kUrdf : layout.rotation[0] < layout.rotation[2] ? kKuka : kFanuc).names[index];
}

std::optional<Quaternion> quaternion_in_row(const TableReader& table) {
  const Quaternion rotation(table.value(6), table.value(3), table.value(4), table.value(5));
  if (rotation.norm() == 0) return std::nullopt;
  if (std::abs(rotation.norm() - 1) > kQuaternionSlack) {
    table.fail(fmt::format(
        "the quaternion has length {:.4g}, not 1. Check that the columns are t x y z qx qy qz qw, "
        "or name them in a header.",
        rotation.norm()));
  }
  return rotation.normalized();
}

std::optional<Quaternion> matrix_in_row(const TableReader& table, bool has_last_row) {
  Matrix3 rotation;
  for (int i = 0; i < 9; ++i) rotation(i / 3, i % 3) = table.value(3 + i);
  if (rotation.isZero(0)) return std::nullopt;
  if (!is_rotation(rotation)) {
    table.fail(
        "the row is not a rigid 3 x 4 pose matrix, as a KITTI row of this width is. For another layout, "
        "name the columns in a header: t x y z qx qy qz qw.");
  }
  if (has_last_row && !is_last_row({table.value(12), table.value(13), table.value(14), table.value(15)})) {
    table.fail(
        fmt::format("the matrix's last row is {:g} {:g} {:g} {:g}, not 0 0 0 1. Mend it, or name the columns "
                    "in a header.",
                    table.value(12), table.value(13), table.value(14), table.value(15)));
  }
  return best_rotation(rotation);
}

std::optional<Quaternion> rotation_in_row(const TableReader& table, const PoseLayout& layout) {
  if (layout.form == RotationForm::kQuaternion) return quaternion_in_row(table);
  if (layout.form == RotationForm::kMatrix) return matrix_in_row(table, !layout.last_row.empty());
  const Vector3 angles = layout.radians_per_unit * Vector3(table.value(3), table.value(4), table.value(5));
  if (layout.form == RotationForm::kVector) return rotation_exp(angles);
  Quaternion rotation = Quaternion::Identity();
  for (int turn = 0; turn < 3; ++turn)
    rotation *= rotation_exp(angles[turn] * Vector3::Unit(layout.axes[turn] - 'x'));
  return rotation;
}

}  // namespace

std::vector<int> PoseLayout::value_columns() const {
  std::vector<int> columns = named.position;
  for (const auto* part : {&rotation, &last_row}) columns.insert(columns.end(), part->begin(), part->end());
  return columns;
}

std::optional<PoseLayout> layout_named_by(const Words& header) {
  PoseLayout layout{find_named_columns(header)};
  std::vector<Words> words(header.size());
  std::ranges::transform(header, words.begin(), words_of);
  if (!layout.named.quaternion.empty()) {
    layout.rotation = layout.named.quaternion;
  } else if (!find_matrix(words, layout)) {
    if (!find_angles(words, layout)) {
      if (layout.named.rotation_by_axis.empty()) return std::nullopt;
      layout.form = RotationForm::kVector;
      layout.rotation = layout.named.rotation_by_axis;
    }
    for (const int column : layout.rotation)
      layout.radians_per_unit = angle_unit_of(words[column]).value_or(layout.radians_per_unit);
  }
  if (layout.named.position.empty()) return std::nullopt;
  return layout;
}

std::string spell(const PoseLayout& layout, size_t width) {
  const NamedColumns& named = layout.named;
  Words names(width, "_");
  const auto put = [&](int column, std::string name) {
    if (column >= std::ssize(names)) names.resize(column + 1, "_");
    names[column] = std::move(name);
  };
  constexpr std::array kStamps{"t[sec]", "t[ms]", "t[us]", "t[ns]"};
  if (named.stamp) {
    put(*named.stamp, named.nanoseconds ? "sec"
                      : named.ticks     ? "t[100ns]"
                      : named.time_unit ? kStamps.at(static_cast<size_t>(*named.time_unit))
                                        : "t");
  }
  if (named.nanoseconds) put(*named.nanoseconds, "nanosec");
  const char* unit = named.metres_per_unit == 1 ? "" : named.metres_per_unit == 1e-2 ? "[cm]" : "[mm]";
  for (size_t i = 0; i < 3; ++i) put(named.position[i], fmt::format("{}{}", "xyz"[i], unit));
  for (size_t i = 0; i < layout.rotation.size(); ++i) put(layout.rotation[i], rotation_name(layout, i));
  for (size_t i = 0; i < layout.last_row.size(); ++i) put(layout.last_row[i], fmt::format("m4{}", i + 1));
  const size_t all = names.size();
  while (names.back() == "_") names.pop_back();
  if (names.size() < all) names.emplace_back(names.size() + 1 == all ? "_" : "...");
  return fmt::format("{}", fmt::join(names, ","));
}

std::string describe(const PoseLayout& layout) {
  const std::vector<int>& at = layout.rotation;
  if (layout.form == RotationForm::kQuaternion)
    return at[3] < at[0] ? "a quaternion, w first" : "a quaternion, w last";
  if (layout.form == RotationForm::kMatrix) return at[1] < at[3] ? "a matrix by rows" : "a matrix by columns";
  const char* unit = layout.radians_per_unit == 1 ? "radians" : "degrees";
  if (layout.form == RotationForm::kVector) return fmt::format("a rotation vector in {}", unit);
  if (layout.axes == "zyx")
    return fmt::format("{} in {}", at[0] < at[2] ? "yaw, pitch and roll" : "roll, pitch and yaw", unit);
  return fmt::format("turns about {}, the new {} and the newest {}, in {}", layout.axes[0], layout.axes[1],
                     layout.axes[2], unit);
}

bool is_rotation(const Matrix3& matrix) {
  return (matrix.transpose() * matrix - Matrix3::Identity()).norm() <= kRotationSlack &&
         matrix.determinant() > 0;
}

bool is_last_row(const Eigen::Vector4d& row) {
  return (row - Eigen::Vector4d::UnitW()).norm() < kLastRowSlack;
}

std::optional<Pose> pose_in_row(const TableReader& table, const PoseLayout& layout) {
  const auto rotation = rotation_in_row(table, layout);
  if (!rotation) return std::nullopt;
  return Pose{*rotation,
              layout.named.metres_per_unit * Vector3(table.value(0), table.value(1), table.value(2))};
}

}  // namespace plumbline
