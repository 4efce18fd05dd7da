#include "anchoring.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {

Anchoring::Anchoring(const WallSurfaces& walls, const AnchorOptions& options)
    : walls_(walls), options_(options) {
  // Tracking devices err by a per cent or two of the distance, and a tenth of a degree or two a metre.
  const double position = std::max(options.start_position_sigma, 0.005);
  covariance_ = Eigen::Matrix<double, 5, 1>(position, position, std::max(options.start_heading_sigma, 0.005),
                                            0.015, 0.003)
                    .cwiseAbs2()
                    .asDiagonal();
}

void Anchoring::begin(const PlanarPose& grid_from_foot, const PlanarPose& level_from_foot) {
  grid_from_level_ = grid_from_foot * level_from_foot.inverse();
  foot_in_level_ = level_from_foot.position();
}

void Anchoring::move(const Vector2& foot_in_level) {
  constexpr double kStride = 0.1;  // m. Shorter steps would count the noise as distance.
  const Vector2 foot = grid_from_level_ * foot_in_level;
  const Vector2 step = foot - grid_from_level_ * foot_in_level_;
  const double length = step.norm();
  if (length < kStride) return;
  foot_in_level_ = foot_in_level;
  travelled_ += length;
  grid_from_level_ =
      motion_about(foot, {drift_[0] * step.x(), drift_[0] * step.y(), drift_[1] * length}) * grid_from_level_;
  Matrix5 transition = Matrix5::Identity();
  transition.block<2, 2>(0, 2) << -step.y(), step.x(), step.x(), step.y();
  transition(2, 4) = length;
  covariance_ = transition * covariance_ * transition.transpose();
  covariance_.diagonal() +=
      length * Eigen::Matrix<double, 5, 1>(0.008, 0.008, 0.002, 0.0003, 0.0001).cwiseAbs2();
}

Anchoring::Result Anchoring::align(std::span<const Vector2> points_in_level) {
  constexpr size_t kLeastPoints = 20;
  constexpr double kLeastAgreement = 0.55;
  aligned_at_ = travelled_;
  failed_last_ = true;
  std::vector<Vector2> points = render_from_above(points_in_level);
  if (points.size() < kLeastPoints) return Result::kTooLittleSeen;
  for (Vector2& point : points) point = grid_from_level_ * point;
  const Vector2 foot = grid_from_level_ * foot_in_level_;
  const Matrix3 prior = covariance_.topLeftCorner<3, 3>();
  const Matrix3 prior_information = prior.inverse();
  const Alignment alignment = align_to_plan(walls_, points, foot, prior);
  if (alignment.agreement < kLeastAgreement ||
      alignment.motion.dot(prior_information * alignment.motion) > 40)
    return Result::kDisagrees;

  // The motion is already the best given the prior; the drift follows it through their correlation. However
  // many points there are, the plan's cells and the map's own drift leave about a centimetre.
  const Matrix3 floor = Vector3(0.008, 0.008, 0.002).cwiseAbs2().asDiagonal();
  const Matrix3 information =
      (Matrix3::Identity() + alignment.information * floor).inverse() * alignment.information;
  const Eigen::Matrix<double, 5, 3> gain = covariance_.leftCols<3>() * prior_information;
  drift_ += gain.bottomRows<2>() * alignment.motion;
  covariance_ -= gain * (prior - (prior_information + information).inverse()) * gain.transpose();
  covariance_ = (covariance_ + covariance_.transpose()).eval() / 2;
  grid_from_level_ = motion_about(foot, alignment.motion) * grid_from_level_;
  if (!anchors_.empty() && travelled_ == 0) anchors_.pop_back();
  anchors_.push_back(grid_from_level_ * foot_in_level_);
  failed_last_ = false;
  return Result::kAnchored;
}

}  // namespace plumbline
