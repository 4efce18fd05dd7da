#include "anchoring.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// The filter's noises.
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
  /// m. However many points there are, the plan's cells and the map's own drift leave this.
  double least_position_sigma = 0.008;
  /// rad, likewise.
  double least_heading_sigma = 0.002;
};
constexpr AnchoringTuning kAnchoring;

/// When to align, and the tests that an alignment must pass.
struct AcceptanceTuning {
  /// m of travel after a failed alignment: enough for a new view, before the drift grows much.
  double retry_after = 1;
  /// m, likewise while the robot is unsure, when every glimpse of a wall counts.
  double unsure_retry_after = 0.5;
  /// m of doubt from which it is unsure: the usual tolerance of a goal.
  double unsure_from = 0.25;
  /// m of travel over which an unsure robot joins its views. Older ones have drifted by more than 0.1 m.
  double memory = 6;
  /// Fewer cells than this are no view.
  size_t least_points = 20;
  /// Fewer could lie on the plan's walls by chance.
  size_t least_on_walls = 10;
  /// With a smaller share of the points on the plan's walls, the plan and the world disagree.
  double least_agreement = 0.55;
  /// Squared sigmas of the prior. A larger motion has probably found the wrong walls.
  double most_surprise = 40;
  /// The probability from which an alignment places an anchor,
  double sure = 0.99;
  /// and from which the robot drives by it meanwhile.
  double probable = 0.5;
  /// With this share of the view behind the plan's walls, the anchors may be wrong,
  double refuting_share = 0.25;
  /// so the search is repeated with this sigma in m, which reaches past deep furniture,
  double lost_position_sigma = 0.4;
  /// and this in rad.
  double lost_heading_sigma = 0.1;
  /// The log of the odds by which the new place must win: more than any one surface gives.
  double relocation_evidence = 10;
};
constexpr AcceptanceTuning kAccept;

bool passes(const Alignment& alignment, const PosePrior& prior, double probability) {
  return alignment.probability >= probability && alignment.on_walls >= kAccept.least_on_walls &&
         alignment.motion.dot(prior.covariance.inverse() * alignment.motion) <= kAccept.most_surprise;
}

/// The filter's covariance for motions about a point at `arm` from the present one.
Eigen::Matrix<double, 5, 5> moved_by(const Eigen::Matrix<double, 5, 5>& covariance, const Vector2& arm) {
  Eigen::Matrix<double, 5, 5> change = Eigen::Matrix<double, 5, 5>::Identity();
  change.topLeftCorner<3, 3>() = lever(arm);
  return change * covariance * change.transpose();
}

Matrix3 variances(double position_sigma, double heading_sigma) {
  return Vector3(position_sigma, position_sigma, heading_sigma).cwiseAbs2().asDiagonal();
}

}  // namespace

Anchoring::Anchoring(const WallSurfaces& walls, const AnchorOptions& options)
    : walls_(walls), options_(options) {
  const double position = std::max(options.start_position_sigma, kAnchoring.least_start_sigma);
  covariance_ = Eigen::Matrix<double, 5, 1>(
                    position, position, std::max(options.start_heading_sigma, kAnchoring.least_start_sigma),
                    kAnchoring.scale_sigma, kAnchoring.heading_drift_sigma)
                    .cwiseAbs2()
                    .asDiagonal();
}

void Anchoring::begin(const PlanarPose& grid_from_foot, const PlanarPose& level_from_foot) {
  grid_from_level_ = grid_from_foot * level_from_foot.inverse();
  foot_in_level_ = level_from_foot.position();
}

void Anchoring::move(const Vector2& foot_in_level) {
  const Vector2 step = grid_from_level_ * foot_in_level - foot();
  const double length = step.norm();
  if (length < kAnchoring.stride) return;
  foot_in_level_ = foot_in_level;
  travelled_ += length;
  grid_from_level_ = motion_about(foot(), {drift_[0] * step.x(), drift_[0] * step.y(), drift_[1] * length}) *
                     grid_from_level_;
  Matrix5 transition = Matrix5::Identity();
  transition.block<2, 2>(0, 2) << -step.y(), step.x(), step.x(), step.y();
  transition(2, 4) = length;
  covariance_ = transition * covariance_ * transition.transpose();
  covariance_.diagonal() +=
      length * Eigen::Matrix<double, 5, 1>(kAnchoring.position_walk, kAnchoring.position_walk,
                                           kAnchoring.heading_walk, kAnchoring.scale_walk,
                                           kAnchoring.heading_drift_walk)
                   .cwiseAbs2();
}

double Anchoring::doubt() const {
  const double mean = (covariance_(0, 0) + covariance_(1, 1)) / 2;
  return 2 * std::sqrt(mean + std::hypot(covariance_(0, 0) - mean, covariance_(0, 1)));
}

bool Anchoring::unsure() const { return doubt() > kAccept.unsure_from; }

bool Anchoring::due() const {
  const double retry = unsure() ? kAccept.unsure_retry_after : failed_last_ ? kAccept.retry_after : INFINITY;
  return options_.realign && travelled_ - aligned_at_ >= std::min(retry, options_.spacing);
}

std::vector<SeenPoint> Anchoring::sightings_in_grid() const {
  std::vector<SeenPoint> sightings;
  for (const View& view : views_) {
    for (const auto& [point, eyes] : view.in_level)
      sightings.push_back(
          {grid_from_level_ * point, {grid_from_level_ * eyes[0], grid_from_level_ * eyes[1]}});
  }
  return sightings;
}

Anchoring::Attempt Anchoring::attempt(std::span<const SeenPoint> sightings, const Matrix5& covariance) const {
  // A wrong heading turns the whole path about the place where the pose was last known. About that pivot
  // the turn is independent of the shift, and stays exact however large it is.
  const Vector2 arm = Vector2(-covariance(1, 2), covariance(0, 2)) / covariance(2, 2);
  Attempt result{moved_by(covariance, arm)};
  result.prior = {foot() + arm, result.covariance.topLeftCorner<3, 3>()};
  result.search = search_plan(walls_, find_surfaces(sightings), result.prior);
  result.alignment = align_to_plan(walls_, sightings, foot(), result.prior, result.search, Directions::kAll);
  return result;
}

std::optional<Anchoring::Attempt> Anchoring::relocation(std::span<const SeenPoint> sightings,
                                                        const PlanSearch& nearby) const {
  if (nearby.seen_through < kAccept.refuting_share) return std::nullopt;
  Matrix5 lost = covariance_;
  lost.topLeftCorner<3, 3>() += variances(kAccept.lost_position_sigma, kAccept.lost_heading_sigma);
  Attempt wide = attempt(sightings, lost);
  if (!passes(wide.alignment, wide.prior, kAccept.sure) ||
      wide.search.seen_through >= kAccept.refuting_share ||
      wide.search.evidence < nearby.evidence + kAccept.relocation_evidence)
    return std::nullopt;
  return wide;
}

Anchoring::Result Anchoring::align(std::span<const Vector2> points_in_level,
                                   const Vector2& earlier_foot_in_level) {
  aligned_at_ = travelled_;
  failed_last_ = true;
  View view{travelled_};
  for (const Vector2& point : render_from_above(points_in_level))
    view.in_level.push_back({point, {foot_in_level_, earlier_foot_in_level}});
  if (view.in_level.size() < kAccept.least_points) return {};
  std::erase_if(views_, [&](const View& old) {
    return !unsure() || old.travelled == travelled_ || old.travelled < travelled_ - kAccept.memory;
  });
  views_.push_front(std::move(view));

  const std::vector<SeenPoint> sightings = sightings_in_grid();
  const Attempt nearby = attempt(sightings, covariance_);
  const std::optional<Attempt> elsewhere = relocation(sightings, nearby.search);
  Attempt best = elsewhere.value_or(nearby);
  const double agreement = 1.0 * best.alignment.on_walls / sightings.size();
  Result result{.saw_enough = true,
                .disagrees = agreement < kAccept.least_agreement,
                .relocated = elsewhere.has_value()};
  guess_ = {};
  if (best.search.seen_through > agreement) return result;

  std::optional<PlanarPose> probable;
  if (!passes(best.alignment, best.prior, kAccept.sure)) {
    if (passes(best.alignment, best.prior, kAccept.probable))
      probable = motion_about(best.prior.pivot, best.alignment.motion) * grid_from_level_;
    best.alignment =
        align_to_plan(walls_, sightings, foot(), best.prior, best.search, Directions::kAcrossOnly);
  }
  result.anchored = passes(best.alignment, best.prior, kAccept.sure);
  if (result.anchored) place_anchor(best);
  if (probable) guess_ = *probable * grid_from_level_.inverse();
  return result;
}

void Anchoring::place_anchor(const Attempt& attempt) {
  const Alignment& alignment = attempt.alignment;
  grid_from_level_ = motion_about(attempt.prior.pivot, alignment.motion) * grid_from_level_;
  const Vector2 arm = foot() - attempt.prior.pivot - alignment.motion.head<2>();
  // Joined views have drifted since their middle.
  const double age = (travelled_ - views_.back().travelled) / 2;
  const Matrix3 floor = lever(-arm) *
                        variances(kAnchoring.least_position_sigma + age * kAnchoring.scale_sigma,
                                  kAnchoring.least_heading_sigma + age * kAnchoring.heading_drift_sigma) *
                        lever(-arm).transpose();
  const Matrix3 information =
      (Matrix3::Identity() + alignment.information * floor).inverse() * alignment.information;

  // The motion is already the best given the prior; the drift follows it through their correlation.
  const Matrix3& prior = attempt.prior.covariance;
  const Matrix3 prior_information = prior.inverse();
  const Eigen::Matrix<double, 5, 3> gain = attempt.covariance.leftCols<3>() * prior_information;
  drift_ += gain.bottomRows<2>() * alignment.motion;
  covariance_ = moved_by(
      attempt.covariance - gain * (prior - (prior_information + information).inverse()) * gain.transpose(),
      arm);
  covariance_ = (covariance_ + covariance_.transpose()).eval() / 2;
  if (!anchors_.empty() && travelled_ == 0) anchors_.pop_back();
  anchors_.push_back(foot());
  views_.clear();
  failed_last_ = false;
}

}  // namespace plumbline
