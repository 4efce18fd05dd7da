#include "plan_alignment.hpp"

#include <algorithm>
#include <map>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

constexpr double kPointSigma =
    0.05;                         // m. Larger than the noise, since neighbouring points share their errors.
constexpr double kOnWall = 0.08;  // m

/// The best motion on a coarse grid within three sigmas, for a guess too rough for least squares.
Vector3 search(const WallSurfaces& walls, std::span<const Vector2> points, const Vector2& viewpoint,
               const Matrix3& covariance) {
  const Vector3 step(0.07, 0.07, 0.015);
  const Eigen::Vector3i reach =
      (3 * covariance.diagonal().cwiseSqrt()).cwiseQuotient(step).cwiseMin(Vector3(20, 20, 45)).cast<int>();
  if (reach.maxCoeff() < 2) return Vector3::Zero();
  const Matrix3 prior = covariance.inverse();
  Vector3 best = Vector3::Zero();
  double best_score = -INFINITY;
  std::vector<Vector2> turned;
  for (int yaw = -reach.z(); yaw <= reach.z(); ++yaw) {
    turned.clear();
    for (size_t i = 0; i < points.size(); i += 1 + points.size() / 120)
      turned.push_back(motion_about(viewpoint, {0, 0, yaw * step.z()}) * points[i]);
    for (int x = -reach.x(); x <= reach.x(); ++x) {
      for (int y = -reach.y(); y <= reach.y(); ++y) {
        const Vector3 motion = step.cwiseProduct(Vector3(x, y, yaw));
        double score = -motion.dot(prior * motion) / 2;
        for (const Vector2& point : turned)
          score += 1 / (1 + square(walls.rough_distance(point + motion.head<2>()) / 0.1));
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
    if (face == nullptr || (point - face->point).norm() > 3 * width) continue;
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
  constexpr double kLeastFaces = 4;
  double sine = 0;
  double cosine = 0;
  for (const Contact& contact : contacts) {
    sine += contact.weight * 2 * contact.slope.x() * contact.slope.y();
    cosine += contact.weight * (square(contact.slope.x()) - square(contact.slope.y()));
  }
  const double across = std::atan2(sine, cosine) / 2;
  const Vector2 along(-std::sin(across), std::cos(across));
  const auto faces_along = [&](const Contact& contact) {
    return std::abs(contact.slope.head<2>().dot(along)) > 0.5;
  };
  double facing = 0;
  for (const Contact& contact : contacts) facing += faces_along(contact) ? contact.weight : 0;
  if (facing > 0.15 * contacts.size()) return;
  for (Contact& contact : contacts) {
    if (facing < kLeastFaces || !faces_along(contact))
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
  for (const double width : {0.1, 0.07, 0.05, 0.04, 0.04, 0.04}) {
    std::vector<Contact> contacts = find_contacts(walls, points, viewpoint, result.motion, width);
    blind_along_corridor(contacts);
    result.information.setZero();
    Vector3 pull = Vector3::Zero();
    for (const Contact& contact : contacts) {
      result.information += contact.weight / square(kPointSigma) * contact.slope * contact.slope.transpose();
      pull -= contact.weight / square(kPointSigma) * contact.gap * contact.slope;
    }
    result.motion += (result.information + prior).inverse() * (pull - prior * result.motion);
    result.agreement = 1.0 *
                       std::ranges::count_if(
                           contacts, [](const Contact& contact) { return std::abs(contact.gap) < kOnWall; }) /
                       points.size();
  }
  return result;
}

std::vector<Vector2> render_from_above(std::span<const Vector2> points) {
  constexpr double kCell = 0.05;
  std::map<std::pair<std::int64_t, std::int64_t>, Vector3> sums;
  for (const Vector2& point : points) {
    sums.try_emplace({std::llround(point.x() / kCell), std::llround(point.y() / kCell)}, Vector3::Zero())
        .first->second += Vector3(point.x(), point.y(), 1);
  }
  std::vector<Vector2> means;
  means.reserve(sums.size());
  for (const auto& [cell, sum] : sums) means.emplace_back(sum.head<2>() / sum.z());
  return means;
}

}  // namespace plumbline
