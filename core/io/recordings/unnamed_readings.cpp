#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "geometry/rotation.hpp"
#include "pose_readings.hpp"

namespace plumbline {
namespace {

/// Of a quaternion's length from 1. Three decimals pass, and other columns hardly do by chance.
constexpr double kExactLength = 2e-3;
constexpr double kRoundedLength = 0.01;  ///< Two decimals pass.
constexpr double kMostDegrees = 720;     ///< A wrist may turn twice.
constexpr int kMostLeading = 3;          ///< Numbers before the pose: an index, and a stamp in two parts.

/// Where the parts of a pose stand, counted from its first column.
struct Pattern {
  RotationForm form;
  std::vector<int> position;
  std::vector<int> rotation;
  std::vector<int> last_row;

  [[nodiscard]] int size() const {
    return static_cast<int>(position.size() + rotation.size() + last_row.size());
  }
};

using enum RotationForm;
using Patterns = std::vector<Pattern>;

Patterns whole_matrices() {
  return {{kMatrix, {3, 7, 11}, {0, 1, 2, 4, 5, 6, 8, 9, 10}, {12, 13, 14, 15}},
          {kMatrix, {12, 13, 14}, {0, 4, 8, 1, 5, 9, 2, 6, 10}, {3, 7, 11, 15}}};
}

Patterns short_matrices() {
  return {{kMatrix, {3, 7, 11}, {0, 1, 2, 4, 5, 6, 8, 9, 10}},
          {kMatrix, {9, 10, 11}, {0, 3, 6, 1, 4, 7, 2, 5, 8}},
          {kMatrix, {9, 10, 11}, {0, 1, 2, 3, 4, 5, 6, 7, 8}},
          {kMatrix, {0, 1, 2}, {3, 4, 5, 6, 7, 8, 9, 10, 11}},
          {kMatrix, {0, 1, 2}, {3, 6, 9, 4, 7, 10, 5, 8, 11}}};
}

/// After the position, custom puts w last. Before it, ARCore puts w last and COLMAP first.
Patterns quaternions() {
  return {{kQuaternion, {0, 1, 2}, {3, 4, 5, 6}},
          {kQuaternion, {4, 5, 6}, {0, 1, 2, 3}},
          {kQuaternion, {4, 5, 6}, {1, 2, 3, 0}}};
}

PoseLayout placed(const Pattern& pattern, const std::vector<int>& columns, int start) {
  const auto at = [&](std::vector<int> offsets) {
    for (int& offset : offsets) offset = columns[start + offset];
    return offsets;
  };
  return {.named = {.position = at(pattern.position)},
          .form = pattern.form,
          .rotation = at(pattern.rotation),
          .last_row = at(pattern.last_row),
          .order_is_custom = pattern.form == kQuaternion && pattern.rotation[3] > pattern.rotation[0]};
}

std::optional<bool> has_unit_length(const PoseLayout& layout, const TableSample& sample, double slack) {
  return sample.mostly(layout.rotation,
                       [&](const double* q) { return std::abs(Eigen::Vector4d(q).norm() - 1) <= slack; });
}

/// Finds the stamp among the numbers around a pose. False if those before it are neither stamp nor index.
bool find_stamp(const TableSample& sample, int start, int size, NamedColumns& named) {
  const std::vector<int>& columns = sample.numeric();
  for (int i = 0; i + 1 < start; ++i) {
    if (!sample.has_split_stamp(columns[i], columns[i + 1])) continue;
    named.stamp = columns[i];
    named.nanoseconds = columns[i + 1];
    named.time_unit = TimeUnit::kSeconds;
    return true;
  }
  if (start == 0 && size + 1 == std::ssize(columns) && sample.rises(columns.back()))
    named.stamp = columns.back();
  // Of an index and a stamp, the stamp has decimals or is the larger.
  const auto rank = [&](int column) { return std::pair(!sample.is_whole(column), sample.largest(column)); };
  for (int i = 0; i < start; ++i) {
    const int column = columns[i];
    if (start > 1 && !sample.rises(column)) {
      if (!sample.is_whole(column)) return false;
    } else if (!named.stamp || rank(column) > rank(*named.stamp)) {
      named.stamp = column;
    }
  }
  return true;
}

/// The places where these patterns suit the numbers. Those that leave no column over exclude the others.
std::vector<PoseLayout> find_patterns(const Patterns& patterns, const TableSample& sample) {
  std::array<std::vector<PoseLayout>, 2> found;
  const int count = static_cast<int>(sample.numeric().size());
  for (int start = 0; start <= kMostLeading; ++start) {
    for (const Pattern& pattern : patterns) {
      if (start + pattern.size() > count) continue;
      PoseLayout layout = placed(pattern, sample.numeric(), start);
      if (suits(layout, sample) && find_stamp(sample, start, pattern.size(), layout.named))
        found[start + pattern.size() == count ? 0 : 1].push_back(std::move(layout));
    }
  }
  return found[found[0].empty() ? 1 : 0];
}

ColumnReadings matrix_readings(const TableSample& sample) {
  ColumnReadings readings{find_patterns(whole_matrices(), sample)};
  if (readings.layouts.empty()) readings.layouts = find_patterns(short_matrices(), sample);
  if (readings.layouts.empty()) return readings;
  PoseLayout& first = readings.layouts[0];
  readings.first_is_usual =
      first.named.position[0] == first.rotation[2] + 1 && first.rotation[1] < first.rotation[3];
  // Four more numbers are the last row, and a wrong one must not pass.
  const auto after = std::ranges::upper_bound(sample.numeric(), first.named.position[2]);
  if (readings.first_is_usual && first.last_row.empty() && sample.numeric().end() - after == 4)
    first.last_row.assign(after, sample.numeric().end());
  return readings;
}

std::vector<PoseLayout> unnamed_angle_layouts(const TableSample& sample) {
  const std::vector<int>& columns = sample.numeric();
  const int start = static_cast<int>(columns.size()) - 6;
  NamedColumns named;
  if (start < 0 || start > kMostLeading || !find_stamp(sample, start, 6, named)) return {};
  // Nothing shows that three numbers are angles, so what stands before them must be plainly a stamp.
  if (start > 0 && !named.nanoseconds &&
      !(named.stamp && sample.rises(*named.stamp) && (start == 1 || sample.is_whole(columns[0]))))
    return {};
  std::vector<PoseLayout> layouts;
  for (const Pattern& pattern :
       {Pattern{kVector, {0, 1, 2}, {3, 4, 5}}, Pattern{kVector, {3, 4, 5}, {0, 1, 2}}}) {
    PoseLayout base = placed(pattern, columns, start);
    named.position = base.named.position;
    base.named = named;
    std::ranges::move(three_angle_layouts(base, base.rotation, sample), std::back_inserter(layouts));
  }
  return layouts;
}

}  // namespace

PoseLayout customary_layout(const TableReader& table) {
  const size_t width = table.width();
  const bool is_matrix = width == 12 || width == 13 || width == 16;
  const bool stamped = width != 7 && width != 12 && width != 16;
  const int first = (stamped ? 1 : 0) + (width > 8 && !is_matrix && table.starts_with_counter() ? 1 : 0);
  std::vector<int> columns(width);
  std::iota(columns.begin(), columns.end(), 0);
  // EuRoC's ground truth has 17 columns, with w first.
  const Pattern pattern = is_matrix                   ? (width == 16 ? whole_matrices() : short_matrices())[0]
                          : width == 17 && first == 1 ? Pattern{kQuaternion, {0, 1, 2}, {4, 5, 6, 3}}
                                                      : quaternions()[0];
  PoseLayout layout = placed(pattern, columns, first);
  if (stamped) layout.named.stamp = first - 1;
  return layout;
}

bool suits(const PoseLayout& layout, const TableSample& sample) {
  if (layout.form == kQuaternion) return has_unit_length(layout, sample, kExactLength).value_or(false);
  if (layout.form == kMatrix) {
    return sample.mostly(layout.rotation, [](const double* r) { return is_rotation(Matrix3(r).transpose()); })
               .value_or(false) &&
           (layout.last_row.empty() ||
            sample
                .mostly(layout.last_row, [](const double* row) { return is_last_row(Eigen::Vector4d(row)); })
                .value_or(false));
  }
  const auto beyond = [&](double size) {
    return std::ranges::count_if(layout.rotation, [&](int column) { return sample.largest(column) > size; });
  };
  if (layout.radians_per_unit != 1) return beyond(kMostRadians) > 0 && beyond(kMostDegrees) == 0;
  const bool has_heading = layout.form == kAngles && layout.axes == "zyx";
  return beyond(kMostRadians) == (has_heading && sample.largest(layout.rotation[0]) > kMostRadians ? 1 : 0);
}

std::vector<PoseLayout> three_angle_layouts(const PoseLayout& base, const std::vector<int>& columns,
                                            const TableSample& sample) {
  struct Form {
    const char* axes;
    bool reversed;
  };
  // A rotation vector; URDF's and Fanuc's angles; KUKA's; Staubli's and Motive's; Kawasaki's and Doosan's.
  constexpr std::array<Form, 5> kForms{
      {{"", false}, {"zyx", true}, {"zyx", false}, {"xyz", false}, {"zyz", false}}};
  std::vector<PoseLayout> layouts;
  for (const double unit : {1.0, kDegree}) {
    for (const Form& form : kForms) {
      PoseLayout layout{.named = base.named,
                        .form = *form.axes == 0 ? kVector : kAngles,
                        .rotation = columns,
                        .axes = form.axes,
                        .radians_per_unit = unit,
                        .is_arm_controllers = base.is_arm_controllers};
      if (form.reversed) std::ranges::reverse(layout.rotation);
      if (suits(layout, sample)) layouts.push_back(std::move(layout));
    }
  }
  return layouts;
}

ColumnReadings unnamed_readings(const TableReader& table, const TableSample& sample) {
  // First, since a row of a matrix and a small translation pass for a quaternion.
  if (ColumnReadings matrices = matrix_readings(sample); !matrices.layouts.empty()) return matrices;
  std::optional<PoseLayout> customary;
  if (table.width() >= 7) customary = customary_layout(table);
  if (customary &&
      (customary->form != kQuaternion ||
       (customary->named.stamp && std::ranges::count(sample.numeric(), *customary->named.stamp) == 0)))
    customary.reset();
  if (customary && suits(*customary, sample)) return {{*customary}};
  ColumnReadings readings{find_patterns(quaternions(), sample)};
  if (!readings.layouts.empty()) return readings;
  readings.layouts = unnamed_angle_layouts(sample);
  // A quaternion that was rounded hard, or angles beside a height of about a metre.
  if (customary && has_unit_length(*customary, sample, kQuaternionSlack).value_or(false)) {
    readings.layouts.insert(readings.layouts.begin(), *customary);
    readings.first_is_usual =
        readings.layouts.size() == 1 || has_unit_length(*customary, sample, kRoundedLength).value_or(false);
  }
  return readings;
}

}  // namespace plumbline
