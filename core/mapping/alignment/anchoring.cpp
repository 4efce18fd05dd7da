#include "anchoring.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// The filter's noises, and the tests that an alignment must pass.
struct AnchoringTuning {
  /// m and rad. The prior is inverted, so even an exact start keeps some doubt.
  double least_start_sigma = 0.005;
  /// m per m. Tracking devices err by a per cent or two of the distance,
  double scale_sigma = 0.015;
  /// rad per m, and by a tenth of a degree or two a metre.
  double heading_drift_sigma = 0.003;
  /// m. Shorter steps would count the noise as distance.
  double stride = 0.1;
  /// m per root metre: the part of the map's drift that no steady rate explains.
  double position_walk = 0.008;
  /// rad per root metre, likewise.
  double heading_walk = 0.002;
  /// m per m, per root metre. Small, so that the scale is learnt over many anchors.
  double scale_walk = 0.0003;
  /// rad per m, per root metre, likewise.
  double heading_drift_walk = 0.0001;
  /// Fewer cells of wall than this could lie on the plan by chance.
  size_t least_points = 20;
  /// Share of the points on the plan's walls. The rest may be furniture.
  double least_agreement = 0.55;
  /// Squared sigmas of the prior. A larger motion has probably found the wrong walls.
  double most_surprise = 40;
  /// m. However many points there are, the plan's cells and the map's own drift leave this.
  double least_position_sigma = 0.008;
  /// rad, likewise.
  double least_heading_sigma = 0.002;
};
constexpr AnchoringTuning kTuning;

}  // namespace

Anchoring::Anchoring(const WallSurfaces& walls, const AnchorOptions& options)
    : walls_(walls), options_(options) {
  const double position = std::max(options.start_position_sigma, kTuning.least_start_sigma);
  covariance_ = Eigen::Matrix<double, 5, 1>(position, position,
                                            std::max(options.start_heading_sigma, kTuning.least_start_sigma),
                                            kTuning.scale_sigma, kTuning.heading_drift_sigma)
                    .cwiseAbs2()
                    .asDiagonal();
}

void Anchoring::begin(const PlanarPose& grid_from_foot, const PlanarPose& level_from_foot) {
  grid_from_level_ = grid_from_foot * level_from_foot.inverse();
  foot_in_level_ = level_from_foot.position();
}

void Anchoring::move(const Vector2& foot_in_level) {
  const Vector2 foot = grid_from_level_ * foot_in_level;
  const Vector2 step = foot - grid_from_level_ * foot_in_level_;
  const double length = step.norm();
  if (length < kTuning.stride) return;
  foot_in_level_ = foot_in_level;
  travelled_ += length;
  grid_from_level_ =
      motion_about(foot, {drift_[0] * step.x(), drift_[0] * step.y(), drift_[1] * length}) * grid_from_level_;
  Matrix5 transition = Matrix5::Identity();
  transition.block<2, 2>(0, 2) << -step.y(), step.x(), step.x(), step.y();
  transition(2, 4) = length;
  covariance_ = transition * covariance_ * transition.transpose();
  covariance_.diagonal() +=
      length * Eigen::Matrix<double, 5, 1>(kTuning.position_walk, kTuning.position_walk, kTuning.heading_walk,
                                           kTuning.scale_walk, kTuning.heading_drift_walk)
                   .cwiseAbs2();
}

Anchoring::Result Anchoring::align(std::span<const Vector2> points_in_level) {
  aligned_at_ = travelled_;
  failed_last_ = true;
  std::vector<Vector2> points = render_from_above(points_in_level);
  if (points.size() < kTuning.least_points) return Result::kTooLittleSeen;
  for (Vector2& point : points) point = grid_from_level_ * point;
  const Vector2 foot = grid_from_level_ * foot_in_level_;
  const Matrix3 prior = covariance_.topLeftCorner<3, 3>();
  const Matrix3 prior_information = prior.inverse();
  const Alignment alignment = align_to_plan(walls_, points, foot, prior);
  if (alignment.agreement < kTuning.least_agreement ||
      alignment.motion.dot(prior_information * alignment.motion) > kTuning.most_surprise)
    return Result::kDisagrees;

  // The motion is already the best given the prior; the drift follows it through their correlation.
  const Matrix3 floor =
      Vector3(kTuning.least_position_sigma, kTuning.least_position_sigma, kTuning.least_heading_sigma)
          .cwiseAbs2()
          .asDiagonal();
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
