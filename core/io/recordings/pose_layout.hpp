#pragma once

#include "columns.hpp"

namespace plumbline {

enum class RotationForm { kQuaternion, kMatrix, kVector, kAngles };

/// Where a row keeps its pose, and in which form.
struct PoseLayout {
  NamedColumns named;  ///< Of these, the stamp and the position apply.
  RotationForm form = RotationForm::kQuaternion;
  /// x y z w; a 3 x 3 matrix by rows; a vector's x y z; or the angles in the order of `axes`.
  std::vector<int> rotation;
  std::string axes;  ///< Of three turns, each about the axis as the earlier ones left it. URDF's are "zyx".
  double radians_per_unit = 1;
  std::vector<int> last_row;        ///< Of a 4 x 4 matrix, or empty.
  bool order_is_custom = false;     ///< Only custom says that the quaternion is x y z w.
  bool is_arm_controllers = false;  ///< A header has KUKA's or Fanuc's names, and no unit of length.

  /// The position, the rotation and the last row.
  [[nodiscard]] std::vector<int> value_columns() const;
};

/// The layout that a header states, if it names a position and a whole rotation.
std::optional<PoseLayout> layout_named_by(const Words& header);
/// A header that states this layout, with commas.
std::string spell(const PoseLayout& layout, size_t width);
/// The form of its rotation, in a few words.
std::string describe(const PoseLayout& layout);

bool is_rotation(const Matrix3& matrix);
/// Whether it is 0 0 0 1.
bool is_last_row(const Eigen::Vector4d& row);
/// Of a quaternion's length from 1: more than any rounding explains.
inline constexpr double kQuaternionSlack = 0.05;

/// The pose in a row that was read with the layout's value columns. Nothing for the quaternion or the matrix
/// of zeros that trackers write while they are lost.
std::optional<Pose> pose_in_row(const TableReader& table, const PoseLayout& layout);

}  // namespace plumbline
