#include "fixed_scanner.hpp"

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// How a fixed scanner's grid is kept, and how the robot is found in it.
struct FixedScannerTuning {
  /// An empty beam clears this far past the farthest return, so that the rim is cleared too.
  double rim_cells = 3;
  /// Kept for the background, which bounds the memory of a long recording.
  size_t most_scans = 128;
  /// m past the scanner's reach, within which a probe may still match if the guess is off.
  double probe_margin = 1;
  /// m. However sure the guess, the robot may have drifted since it last met a scanner.
  double drift_position_sigma = 0.15;
  /// rad, likewise.
  double drift_heading_sigma = 0.02;
  /// How much of the guess is searched: nearly all.
  double search_sigmas = 3.5;
  /// Of the probes in reach that must match. Walls and walkers may hide the rest.
  double least_share = 0.5;
  /// m between the paper's two cells. Two neighbours would give no direction.
  double cells_apart = 2;
  /// m. A cell with no return this near is one that the robot does not see.
  double partner_reach = 0.1;
  /// The likelihood is (1 + squared sigmas / tail_width) to the minus this.
  double tail_power = 2;
  /// Squared sigmas. The tails are heavy, since successive sightings repeat each other's errors.
  double tail_width = 8;
};
constexpr FixedScannerTuning kFixedScanner;

Vector2 nearest_return(const ScanPoints& points, const Vector2& place) {
  const Eigen::Vector2f target = place.cast<float>();
  return std::ranges::min_element(
             points.returns, {}, [&](const Eigen::Vector2f& point) { return (point - target).squaredNorm(); })
      ->cast<double>();
}

}  // namespace

void FixedScanner::add_scan(const LaserScan& scan) {
  const ScanPoints points(scan, kFixedScannerRange);
  for (const Eigen::Vector2f& point : points.returns) reach_ = std::max<double>(reach_, point.norm());
  // A walker with open floor behind fades only through the beams that return nothing.
  std::vector<Eigen::Vector2f> open_ends;
  const double past_the_rim = reach_ + kFixedScanner.rim_cells * grid_.resolution();
  for (size_t i = 0; i < scan.ranges.size(); ++i) {
    const double angle = scan.first_angle + i * scan.angle_step;
    if (scan.ranges[i] >= static_cast<float>(scan.max_range))
      open_ends.emplace_back(past_the_rim * std::cos(angle), past_the_rim * std::sin(angle));
  }
  grid_.add_scan({}, points.returns, open_ends);
  keep_in_sample(scan);
}

void FixedScanner::keep_in_sample(const LaserScan& scan) {
  if (!sample_.empty() && scan.ranges.size() != sample_.front().ranges.size()) return;
  if (scans_++ % stride_ != 0) return;
  sample_.push_back(scan);
  if (sample_.size() < kFixedScanner.most_scans) return;
  for (size_t i = 1; i < kFixedScanner.most_scans / 2; ++i) sample_[i] = std::move(sample_[2 * i]);
  sample_.resize(kFixedScanner.most_scans / 2);
  stride_ *= 2;
}

std::optional<PoseEstimate> FixedScanner::locate(const ScanPoints& points, const PoseEstimate& guess) const {
  if (guess.pose.position().norm() > reach_) return std::nullopt;
  std::vector<ScanPoints::Probe> probes;
  std::ranges::copy_if(points.probes, std::back_inserter(probes), [&](const auto& probe) {
    return (guess.pose * probe.point.template cast<double>().eval()).norm() <
           reach_ + kFixedScanner.probe_margin;
  });
  const Matrix3 covariance = guess.covariance + Matrix3(Vector3(kFixedScanner.drift_position_sigma,
                                                                kFixedScanner.drift_position_sigma,
                                                                kFixedScanner.drift_heading_sigma)
                                                            .cwiseAbs2()
                                                            .asDiagonal());
  return locate_in(grid_, probes, {guess.pose, covariance.inverse()},
                   kFixedScanner.search_sigmas * covariance.diagonal().cwiseSqrt(),
                   kFixedScanner.least_share);
}

std::optional<std::array<Vector2, 2>> FixedScanner::representative_cells(
    const ScanPoints& points, const PlanarPose& scanner_from_robot) const {
  std::vector<TiledMap::Hit> hits = grid_.hits();
  std::ranges::stable_sort(hits, std::greater(), &TiledMap::Hit::occupancy);
  const PlanarPose robot_from_scanner = scanner_from_robot.inverse();
  std::optional<Vector2> first;
  for (const TiledMap::Hit& hit : hits) {
    const Vector2 place = robot_from_scanner * hit.point;
    if ((first && (hit.point - *first).norm() < kFixedScanner.cells_apart) ||
        (nearest_return(points, place) - place).norm() > kFixedScanner.partner_reach)
      continue;
    if (first) return std::array{*first, hit.point};
    first = hit.point;
  }
  return std::nullopt;
}

FixedScanner::TwoPointMatch FixedScanner::match_two_points(const std::array<Vector2, 2>& cells,
                                                           const ScanPoints& points,
                                                           const PlanarPose& scanner_from_robot) const {
  const auto partner = [&](const Vector2& cell) {
    return scanner_from_robot * nearest_return(points, scanner_from_robot.inverse() * cell);
  };
  const std::array partners{partner(cells[0]), partner(cells[1])};
  const auto slope = [](const std::array<Vector2, 2>& ends) {
    return std::atan2(ends[1].y() - ends[0].y(), ends[1].x() - ends[0].x());
  };
  TwoPointMatch match{((partners[0] - cells[0]).norm() + (partners[1] - cells[1]).norm()) / 2,
                      wrap_angle(slope(cells) - slope(partners))};
  Eigen::Vector2f hit;
  for (const ScanPoints::Probe& probe : points.probes) {
    if (grid_.nearest_hit((scanner_from_robot * Vector2(probe.point.cast<double>())).cast<float>(), 0, hit))
      match.share += 1.0 / points.probes.size();
  }
  return match;
}

Matrix3 slope_with_scanner(const PlanarPose& map_from_scanner, const PlanarPose& scanner_from_robot) {
  const double cosine = std::cos(map_from_scanner.yaw);
  const double sine = std::sin(map_from_scanner.yaw);
  return (Matrix3() << -cosine, -sine, scanner_from_robot.y, sine, -cosine, -scanner_from_robot.x, 0, 0, -1)
      .finished();
}

double update_scanner(PoseEstimate& map_from_scanner, const PlanarPose& map_from_robot,
                      const PoseEstimate& scanner_from_robot) {
  const PlanarPose expected = map_from_scanner.pose.inverse() * map_from_robot;
  const Matrix3 slope = slope_with_scanner(map_from_scanner.pose, expected);
  const Vector3 surprise = difference(scanner_from_robot.pose, expected);
  const Matrix3 inverse =
      (slope * map_from_scanner.covariance * slope.transpose() + scanner_from_robot.covariance).inverse();
  const Matrix3 gain = map_from_scanner.covariance * slope.transpose() * inverse;
  map_from_scanner.pose = shifted(map_from_scanner.pose, gain * surprise);
  map_from_scanner.covariance -= (gain * slope * map_from_scanner.covariance).eval();
  return -kFixedScanner.tail_power * std::log1p(surprise.dot(inverse * surprise) / kFixedScanner.tail_width);
}

}  // namespace plumbline
