#include "plan_alignment.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// The robust fit of points to the plan's walls.
struct PlanFitTuning {
  /// m. Points are averaged in cells, so that a near wall does not outweigh a far one.
  double cell = 0.05;
  /// m. The loss in each iteration. It starts no wider than the search's error, so that furniture in front
  /// of a wall does not pull.
  std::array<double, 6> widths{0.05, 0.05, 0.05, 0.04, 0.04, 0.04};
  /// Widths. A point farther from every face belongs to something else.
  double reach = 3;
  /// m. Larger than the noise, since neighbouring points share their errors.
  double point_sigma = 0.05;
  /// m. A nearer point counts as agreeing with the plan.
  double on_wall = 0.08;
  /// A face within 60 degrees of the corridor's axis looks along it, as no rough side wall does.
  double facing_cosine = 0.5;
  /// With a larger share of such faces, the place is no corridor.
  double room_share = 0.15;
  /// Fewer of them may be mere roughness, and do not count.
  double least_faces = 4;
  /// m at the foot. A nearer motion of the search is the same answer,
  double same_position = 0.2;
  /// rad, likewise,
  double same_heading = 0.06;
  /// and so is one within this many sigmas of what the fit leaves open.
  double same_sigmas = 4;
};
constexpr PlanFitTuning kFit;

struct Contact {
  Vector3 slope;  ///< Of the gap, with a motion about the foot.
  double gap = 0;
  double weight = 0;
};

std::vector<Contact> find_contacts(const WallSurfaces& walls, std::span<const SeenPoint> sightings,
                                   const Vector2& foot, const PlanarPose& moved, double width) {
  const Vector2 moved_foot = moved * foot;
  std::vector<Contact> contacts;
  for (const SeenPoint& sighting : sightings) {
    const Vector2 point = moved * sighting.point;
    const WallSurfaces::Face* face = walls.nearest_facing(point, moved * sighting.eyes[0]);
    if (face == nullptr || (point - face->point).norm() > kFit.reach * width) continue;
    const Vector2 arm = point - moved_foot;
    const double gap = face->normal.dot(point - face->point);
    contacts.push_back(
        {{face->normal.x(), face->normal.y(), arm.x() * face->normal.y() - arm.y() * face->normal.x()},
         gap,
         1 / (1 + square(gap / width))});
  }
  return contacts;
}

/// Rough walls tilt their normals a little along a corridor, which looks like knowledge of the place along
/// it. A direction counts only if several faces really look that way.
void blind_along_corridor(std::vector<Contact>& contacts, Directions directions) {
  double sine = 0;
  double cosine = 0;
  for (const Contact& contact : contacts) {
    sine += contact.weight * 2 * contact.slope.x() * contact.slope.y();
    cosine += contact.weight * (square(contact.slope.x()) - square(contact.slope.y()));
  }
  const double across = std::atan2(sine, cosine) / 2;
  const Vector2 along(-std::sin(across), std::cos(across));
  const auto faces_along = [&](const Contact& contact) {
    return std::abs(contact.slope.head<2>().dot(along)) > kFit.facing_cosine;
  };
  if (directions == Directions::kAcrossOnly) std::erase_if(contacts, faces_along);
  double facing = 0;
  for (const Contact& contact : contacts) facing += faces_along(contact) ? contact.weight : 0;
  if (facing > kFit.room_share * contacts.size()) return;
  for (Contact& contact : contacts) {
    if (facing < kFit.least_faces || !faces_along(contact))
      contact.slope.head<2>() -= along * along.dot(contact.slope.head<2>());
  }
}

double probability_of(const Alignment& alignment, const PlanSearch& search, const Matrix3& prior_information,
                      const Matrix3& pivot_from_foot) {
  const Vector3 same = Vector3(kFit.same_position, kFit.same_position, kFit.same_heading) * search.coarseness;
  const Matrix3 region = square(kFit.same_sigmas) * (alignment.information + prior_information).inverse() +
                         pivot_from_foot * same.cwiseAbs2().asDiagonal() * pivot_from_foot.transpose();
  const Matrix3 metric = region.inverse();
  double probability = 0;
  for (const PlanSearch::Candidate& candidate : search.candidates) {
    const Vector3 apart = candidate.motion - alignment.motion;
    if (apart.dot(metric * apart) < 1) probability += candidate.probability;
  }
  return probability;
}

}  // namespace

Matrix3 lever(const Vector2& arm) {
  Matrix3 matrix = Matrix3::Identity();
  matrix.topRightCorner<2, 1>() << -arm.y(), arm.x();
  return matrix;
}

Alignment align_to_plan(const WallSurfaces& walls, std::span<const SeenPoint> sightings, const Vector2& foot,
                        const PosePrior& prior, const PlanSearch& search, Directions directions) {
  const Matrix3 prior_information = prior.covariance.inverse();
  Alignment result{search.best};
  const auto arm = [&] { return Vector2(Eigen::Rotation2Dd(result.motion.z()) * (foot - prior.pivot)); };
  for (const double width : kFit.widths) {
    // After a coarse search, the first iterations reach as much farther.
    const double widening = width > kFit.widths.back() ? search.coarseness : 1;
    std::vector<Contact> contacts =
        find_contacts(walls, sightings, foot, motion_about(prior.pivot, result.motion), width * widening);
    blind_along_corridor(contacts, directions);
    const Matrix3 foot_from_pivot = lever(arm());
    result.information.setZero();
    Vector3 pull = Vector3::Zero();
    for (const Contact& contact : contacts) {
      const Vector3 slope = foot_from_pivot.transpose() * contact.slope;
      result.information += contact.weight / square(kFit.point_sigma) * slope * slope.transpose();
      pull -= contact.weight / square(kFit.point_sigma) * contact.gap * slope;
    }
    result.motion +=
        (result.information + prior_information).inverse() * (pull - prior_information * result.motion);
    result.on_walls = std::ranges::count_if(
        contacts, [](const Contact& contact) { return std::abs(contact.gap) < kFit.on_wall; });
  }
  result.probability = probability_of(result, search, prior_information, lever(-arm()));
  return result;
}

std::vector<Vector2> render_from_above(std::span<const Vector2> points) {
  std::map<std::pair<std::int64_t, std::int64_t>, Vector3> sums;
  for (const Vector2& point : points) {
    sums.try_emplace({std::llround(point.x() / kFit.cell), std::llround(point.y() / kFit.cell)},
                     Vector3::Zero())
        .first->second += Vector3(point.x(), point.y(), 1);
  }
  std::vector<Vector2> means;
  means.reserve(sums.size());
  for (const auto& [cell, sum] : sums) means.emplace_back(sum.head<2>() / sum.z());
  return means;
}

}  // namespace plumbline
