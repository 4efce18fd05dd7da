#include "paper_method.hpp"

#include "calibration/checks/hidden_directions.hpp"
#include "closed_form.hpp"
#include "geometry/algebra.hpp"
#include "geometry/statistics.hpp"
#include "paper_residuals.hpp"
#include "plumbline/error.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// Motions whose rotation has a clear axis, and motions that travel with next to no rotation.
struct Primitives {
  std::vector<PairedMove> turns;
  std::vector<PairedMove> drives;
};

Primitives sort_motions(std::span<const PairedMove> motions) {
  std::vector<double> angles(motions.size());
  std::vector<double> lengths(motions.size());
  for (size_t i = 0; i < motions.size(); ++i) {
    angles[i] = motions[i].turn.norm();
    lengths[i] = motions[i].head.translation.norm();
  }
  const double large_angle = quantile(std::move(angles), kPaperFit.large_quantile);
  const double large_length = quantile(std::move(lengths), kPaperFit.large_quantile);
  Primitives primitives;
  for (const PairedMove& motion : motions) {
    if (motion.turn.norm() > std::min(kPaperFit.turn_share * large_angle, kPaperFit.clear_turn))
      primitives.turns.push_back(motion);
    else if (motion.turn.norm() < kPaperFit.drive_turn &&
             motion.head.translation.norm() > kPaperFit.drive_share * large_length)
      primitives.drives.push_back(motion);
  }
  return primitives;
}

Quaternion align_axes(std::span<const PairedMove> turns) {
  Matrix3 correlation = Matrix3::Zero();
  for (const PairedMove& motion : turns) {
    // Next to a half turn, noise can reverse one of the two axes.
    const double trust = motion.turn.norm() > kPaperFit.half_turn ? kPaperFit.half_turn_weight : 1;
    correlation += trust * motion.turn.normalized() * device_axis(motion).transpose();  // Eq. 4
  }
  return best_rotation(correlation);
}

/// Steps 1 and 3: roll and pitch from the turn axes, then yaw from the drive directions.
Quaternion horizontal_rotation(const Primitives& primitives, const Vector3& axis, const Quaternion& start) {
  Vector3 axis_in_device = Vector3::Zero();
  for (const PairedMove& motion : primitives.turns) {
    if (motion.turn.norm() < kPaperFit.half_turn)
      axis_in_device += std::copysign(1.0, motion.turn.dot(axis)) * device_axis(motion);
  }
  const Quaternion level = smallest_rotation(start * axis_in_device, axis) * start;
  double sine = 0;
  double cosine = 0;
  for (const PairedMove& motion : primitives.drives) {
    const Vector3 by_device = axis.cross(level * motion.device.translation).normalized();
    const Vector3 by_head = axis.cross(motion.head.translation).normalized();
    sine += axis.dot(by_device.cross(by_head));
    cosine += by_device.dot(by_head);
  }
  return rotation_exp(std::atan2(sine, cosine) * axis) * level;
}

/// Two-way rotation: aligns the rotation axes (Eq. 4), solves Eq. 6, then minimises the squares of AX - XB.
MountEstimate paper_two_way(std::span<const PairedMove> motions) {
  const MountEstimate start = with_translation(motions, align_axes(sort_motions(motions).turns), false);
  return minimize(start, Observability{}.free_mount(),
                  [&](const MountEstimate& at, Rows& rows) { hand_eye_rows(motions, at, rows); });
}

/// Horizontal motion with floor readings: the linear steps of the Japanese paper's section 2.3, then least
/// squares on its f1, f2 and f3. `start` supplies the held directions, and the yaw if no motion is a pure
/// drive.
MountEstimate paper_horizontal(const Evidence& evidence, const Observability& observability,
                               const MountEstimate& start) {
  Primitives primitives = sort_motions(evidence.motions);
  Matrix3 spread = Matrix3::Zero();
  for (const PairedMove& motion : primitives.turns) spread += motion.turn * motion.turn.transpose();
  const Vector3 axis = symmetric_spectrum(spread).vectors.col(2);
  const ParameterMatrix free = observability.free_mount();
  if (free.block<3, 3>(kRotation, kRotation).trace() < 2.5) primitives.drives.clear();
  const Quaternion rotation = horizontal_rotation(primitives, axis, start.head_from_device.rotation);
  MountEstimate estimate = with_translation(primitives.turns, rotation, false);  // Step 4
  Vector3& translation = estimate.head_from_device.translation;
  translation += axis * axis.dot(start.head_from_device.translation - translation);
  if (axis.dot(free.block<3, 3>(kTranslation, kTranslation) * axis) > 0.5) {  // Step 2
    double error = 0;
    double slope = 0;
    for (const FloorSight& sight : evidence.floor) {
      error += paper_floor_error(sight, estimate.head_from_device) * sight.up_in_head.dot(axis);
      slope += square(sight.up_in_head.dot(axis));
    }
    translation += axis * (error / slope);
  }
  // f3 compares directions only, so where it is all there is, it cannot improve on the linear steps.
  if (primitives.drives.empty() && evidence.floor.empty()) return estimate;
  return minimize(estimate, free, [&](const MountEstimate& at, Rows& rows) {
    horizontal_rows(evidence, primitives.turns, at.head_from_device, rows);
  });
}

class PaperSolver final : public MountSolver {
 public:
  void check(const CalibrationOptions& options) const override {
    if (options.estimate_device_scale)
      throw InputError("The papers' methods cannot estimate the device's scale. Use the method best.");
  }

  [[nodiscard]] MountSolution solve(PairedRecordings paired, const Start& start,
                                    const Observability& observability,
                                    const CalibrationOptions& options) const override {
    const Evidence& evidence = paired.evidence;
    MountEstimate estimate = hold_hidden({start.estimate.head_from_device}, observability, options);
    if (observability.turn_axes == 2) estimate = paper_two_way(evidence.motions);
    if (observability.turn_axes == 1) estimate = paper_horizontal(evidence, observability, estimate);
    Fit fit = assess_pairs(evidence, estimate, observability.free_mount());
    return {std::move(paired), observability, std::move(fit)};
  }
};

}  // namespace

const MountSolver& paper_solver() {
  static const PaperSolver solver;
  return solver;
}

}  // namespace plumbline
