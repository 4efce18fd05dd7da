#include "plan_alignment.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// The coarse search that starts an alignment.
struct PlanSearchTuning {
  /// m. Fine enough for the fit's first loss to catch what is left.
  double step = 0.07;
  /// rad. It moves a wall 5 m away by about one step.
  double turn_step = 0.015;
  /// How much of the prior is searched.
  double sigmas = 3;
  /// Each way in x and y, which bounds the time.
  double most_steps = 20;
  /// The same in yaw.
  double most_turn_steps = 45;
  /// With a smaller reach than this, the fit needs no search.
  int least_steps = 2;
  /// About so many are scored, which bounds the time too.
  size_t most_points = 120;
  /// m from a wall at which a point scores a half. Wider than a step, so that no peak is missed.
  double width = 0.1;
};
constexpr PlanSearchTuning kSearch;

/// The robust fit of points to the plan's walls.
struct PlanFitTuning {
  /// m. Points are averaged in cells, so that a near wall does not outweigh a far one.
  double cell = 0.05;
  /// m. The loss in each iteration, which narrows as the motion settles.
  std::array<double, 6> widths{0.1, 0.07, 0.05, 0.04, 0.04, 0.04};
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
};
constexpr PlanFitTuning kFit;

/// The best motion on a coarse grid within three sigmas, for a guess too rough for least squares.
Vector3 search(const WallSurfaces& walls, std::span<const Vector2> points, const Vector2& viewpoint,
               const Matrix3& covariance) {
  const Vector3 step(kSearch.step, kSearch.step, kSearch.turn_step);
  const Eigen::Vector3i reach =
      (kSearch.sigmas * covariance.diagonal().cwiseSqrt())
          .cwiseQuotient(step)
          .cwiseMin(Vector3(kSearch.most_steps, kSearch.most_steps, kSearch.most_turn_steps))
          .cast<int>();
  if (reach.maxCoeff() < kSearch.least_steps) return Vector3::Zero();
  const Matrix3 prior = covariance.inverse();
  Vector3 best = Vector3::Zero();
  double best_score = -INFINITY;
  std::vector<Vector2> turned;
  for (int yaw = -reach.z(); yaw <= reach.z(); ++yaw) {
    turned.clear();
    for (size_t i = 0; i < points.size(); i += 1 + points.size() / kSearch.most_points)
      turned.push_back(motion_about(viewpoint, {0, 0, yaw * step.z()}) * points[i]);
    for (int x = -reach.x(); x <= reach.x(); ++x) {
      for (int y = -reach.y(); y <= reach.y(); ++y) {
        const Vector3 motion = step.cwiseProduct(Vector3(x, y, yaw));
        double score = -motion.dot(prior * motion) / 2;
        for (const Vector2& point : turned)
          score += 1 / (1 + square(walls.rough_distance(point + motion.head<2>()) / kSearch.width));
        if (score > best_score) {
          best_score = score;
          best = motion;
        }
      }
    }
  }
  return best;
}

struct Contact {
  Vector3 slope;  ///< Of the gap, with the motion.
  double gap = 0;
  double weight = 0;
};

std::vector<Contact> find_contacts(const WallSurfaces& walls, std::span<const Vector2> points,
                                   const Vector2& viewpoint, const Vector3& motion, double width) {
  const PlanarPose moved = motion_about(viewpoint, motion);
  const Vector2 eye = moved * viewpoint;
  std::vector<Contact> contacts;
  for (const Vector2& original : points) {
    const Vector2 point = moved * original;
    const WallSurfaces::Face* face = walls.nearest_facing(point, eye);
    if (face == nullptr || (point - face->point).norm() > kFit.reach * width) continue;
    const Vector2 arm = point - eye;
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
void blind_along_corridor(std::vector<Contact>& contacts) {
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
  double facing = 0;
  for (const Contact& contact : contacts) facing += faces_along(contact) ? contact.weight : 0;
  if (facing > kFit.room_share * contacts.size()) return;
  for (Contact& contact : contacts) {
    if (facing < kFit.least_faces || !faces_along(contact))
      contact.slope.head<2>() -= along * along.dot(contact.slope.head<2>());
  }
}

}  // namespace

PlanarPose motion_about(const Vector2& pivot, const Vector3& motion) {
  return PlanarPose{pivot.x() + motion.x(), pivot.y() + motion.y(), motion.z()} *
         PlanarPose{-pivot.x(), -pivot.y(), 0};
}

Alignment align_to_plan(const WallSurfaces& walls, std::span<const Vector2> points, const Vector2& viewpoint,
                        const Matrix3& covariance) {
  const Matrix3 prior = covariance.inverse();
  Alignment result{search(walls, points, viewpoint, covariance)};
  for (const double width : kFit.widths) {
    std::vector<Contact> contacts = find_contacts(walls, points, viewpoint, result.motion, width);
    blind_along_corridor(contacts);
    result.information.setZero();
    Vector3 pull = Vector3::Zero();
    for (const Contact& contact : contacts) {
      result.information +=
          contact.weight / square(kFit.point_sigma) * contact.slope * contact.slope.transpose();
      pull -= contact.weight / square(kFit.point_sigma) * contact.gap * contact.slope;
    }
    result.motion += (result.information + prior).inverse() * (pull - prior * result.motion);
    result.agreement =
        1.0 *
        std::ranges::count_if(contacts,
                              [](const Contact& contact) { return std::abs(contact.gap) < kFit.on_wall; }) /
        points.size();
  }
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
