#include "background.hpp"

#include <array>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// How a fixed scanner's still surfaces are found, and matched against.
struct BackgroundTuning {
  /// m. A far return's noise.
  double return_sigma = 0.03;
  /// A range farther from its beam's median is a walker or a dropout.
  double usual_sigmas = 4;
  /// m. Of the table that gives the nearest surface.
  double cell = 0.05;
  /// m from a surface, within which a return may belong to it.
  double near = 0.2;
  /// m. Loose, so that the guess only holds the directions that the surfaces leave open.
  double guess_position_sigma = 0.3;
  /// rad, likewise.
  double guess_heading_sigma = 0.05;
  /// m. The loss in each iteration, which narrows as the pose settles.
  std::array<double, 5> widths{0.1, 0.1, 0.05, 0.05, 0.05};
  /// Fewer could lie on the surfaces by chance.
  int fewest_returns = 8;
};
constexpr BackgroundTuning kBackground;

/// The mean of the ranges near their median. The median alone would lean towards a walker, and away from
/// dropouts.
float usual_range(std::span<const LaserScan> scans, size_t beam) {
  std::vector<float> ranges;
  for (const LaserScan& scan : scans) ranges.push_back(scan.ranges[beam] > 0 ? scan.ranges[beam] : INFINITY);
  const auto middle = ranges.begin() + std::ssize(ranges) / 2;
  std::ranges::nth_element(ranges, middle);
  if (!(*middle < static_cast<float>(scans.front().max_range))) return INFINITY;
  double sum = 0;
  int count = 0;
  for (const float range : ranges) {
    if (std::abs(range - *middle) > kBackground.usual_sigmas * kBackground.return_sigma) continue;
    sum += range;
    ++count;
  }
  return static_cast<float>(sum / count);
}

}  // namespace

Background::Background(std::span<const LaserScan> scans) {
  LaserScan still = scans.front();
  for (size_t beam = 0; beam < still.ranges.size(); ++beam) still.ranges[beam] = usual_range(scans, beam);
  Eigen::AlignedBox2d box(Vector2::Zero());
  for (const auto& [point, normal] : ScanPoints(still, kFixedScannerRange).probes) {
    if (normal.isZero()) continue;
    surfaces_.push_back({point.cast<double>(), (normal.dot(point) < 0 ? 1 : -1) * normal.cast<double>()});
    box.extend(surfaces_.back().point);
  }
  corner_ = box.min().array() - kBackground.near;
  const Eigen::Vector2i size =
      ((box.sizes().array() + 2 * kBackground.near) / kBackground.cell).cast<int>() + 1;
  nearest_ = {size.x(), size.y(), kBackground.cell, std::vector<int>(size.prod(), -1)};
  for (int i = 0; i < std::ssize(surfaces_); ++i) {
    nearest_.for_cells_near(surfaces_[i].point - corner_, kBackground.near, [&](CellIndex cell) {
      const auto distance = [&](int index) {
        return index < 0 ? kBackground.near
                         : (corner_ + nearest_.centre(cell) - surfaces_[index].point).norm();
      };
      if (distance(i) < distance(nearest_[cell])) nearest_[cell] = i;
    });
  }
}

std::optional<PoseEstimate> Background::locate(std::span<const Eigen::Vector2f> returns,
                                               const PlanarPose& guess) const {
  const Matrix3 prior = Vector3(kBackground.guess_position_sigma, kBackground.guess_position_sigma,
                                kBackground.guess_heading_sigma)
                            .cwiseAbs2()
                            .cwiseInverse()
                            .asDiagonal();
  PoseEstimate found{guess};
  for (const double width : kBackground.widths) {
    Matrix3 information = prior;
    Vector3 pull = prior * difference(guess, found.pose);
    const Eigen::Matrix2d turn = Eigen::Rotation2Dd(found.pose.yaw).toRotationMatrix();
    int close = 0;
    for (const Eigen::Vector2f& point : returns) {
      const Vector2 arm = turn * point.cast<double>();
      const Vector2 place = found.pose.position() + arm;
      const int index = nearest_.value_or(nearest_.cell_at(place - corner_), -1);
      // A ray that comes from behind a surface has hit the other side of that wall.
      if (index < 0 || surfaces_[index].normal.dot(arm) >= 0) continue;
      const Vector2& normal = surfaces_[index].normal;
      const double gap = normal.dot(place - surfaces_[index].point);
      const Vector3 slope(normal.x(), normal.y(), arm.x() * normal.y() - arm.y() * normal.x());
      const double weight = 1 / square(kBackground.return_sigma * (1 + square(gap / width)));
      information += weight * slope * slope.transpose();
      pull -= weight * gap * slope;
      if (std::abs(gap) < width) ++close;
    }
    if (close < kBackground.fewest_returns) return std::nullopt;
    found.covariance = information.inverse();
    found.pose = shifted(found.pose, found.covariance * pull);
  }
  return found;
}

}  // namespace plumbline
