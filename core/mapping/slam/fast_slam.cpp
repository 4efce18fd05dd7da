#include "fast_slam.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <Eigen/Cholesky>

#include "geometry/rotation.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

/// The odometry's sigmas are generous, so that one setting serves good wheels and bad: the scans decide
/// wherever they can.
struct OdometryTuning {
  /// m at each update.
  double position = 0.015;
  /// m per m
  double position_per_metre = 0.1;
  /// m per rad
  double position_per_turn = 0.05;
  /// rad at each update.
  double heading = 0.02;
  /// rad per m
  double heading_per_metre = 0.15;
  /// rad per rad
  double heading_per_turn = 0.15;
  /// m. A shorter one says nothing about the odometry's scale.
  double shortest_step = 0.02;
  /// m. Nor does a step that disagrees with its match by this,
  double slip = 0.05;
  /// and this share of its length: it is a slip, or a return to the old map.
  double slip_per_metre = 0.2;
};
constexpr OdometryTuning kOdometry;

/// How the particles are proposed and weighed.
struct FastSlamTuning {
  /// The share of the proposal's sigma by which a particle strays. More would blur its map.
  double stray = 0.5;
  /// A scan counts as this many independent measurements, however many beams it has.
  double scan_weight = 20;
  /// Of the heavy-tailed penalty for leaving the odometry. Small, so that the scan decides.
  double odometry_weight = 0.5;
  /// The paper's two points give a noisy angle, so each update applies only this part of it.
  double turn_gain = 0.1;
  /// rad. A larger angle comes from a wrong pair of points, and is clipped.
  double most_turn = 0.1;
};
constexpr FastSlamTuning kFastSlam;

Vector3 odometry_sigma(const PlanarPose& motion) {
  const double distance = motion.position().norm();
  const double position = kOdometry.position + kOdometry.position_per_metre * distance +
                          kOdometry.position_per_turn * std::abs(motion.yaw);
  return {position, position,
          kOdometry.heading + kOdometry.heading_per_metre * distance +
              kOdometry.heading_per_turn * std::abs(motion.yaw)};
}

}  // namespace

FastSlam::FastSlam(const SlamOptions& options)
    : options_(options), random_(options.seed), loop_closer_(options.resolution) {
  const auto require = [](const char* name, double value, double least, double most) {
    if (!(value >= least && value <= most))
      throw InputError(
          fmt::format("The {} is {}, but must be from {} to the limit of {}.", name, value, least, most));
  };
  require("number of particles", options.particles, 1, 2000);
  require("resolution", options.resolution, 0.01, 1);
  require("usable range", options.usable_range, 0.5, 200);
  particles_.assign(options.particles, {TiledMap(options.resolution, TiledMap::kSparedForMatching)});
}

bool FastSlam::due(const PlanarPose& odom_from_foot) const {
  const PlanarPose moved = updated_at_.inverse() * odom_from_foot;
  return updates_ == 0 || moved.position().norm() >= options_.update_distance ||
         std::abs(moved.yaw) >= options_.update_turn;
}

void FastSlam::add_scan(const LaserScan& scan, const PlanarPose& odom_from_foot) {
  const PlanarPose& mount = options_.foot_from_scanner;
  if (updates_ == 0) {
    for (Particle& particle : particles_) particle.pose = odom_from_foot * mount;
    updated_at_ = odom_from_foot;
  }
  if (due(odom_from_foot)) {
    const PlanarPose reckoned = updated_at_.inverse() * odom_from_foot;
    const double scale = matched_travel_ / reckoned_travel_;
    update(ScanPoints(scan, options_.usable_range),
           mount.inverse() * PlanarPose{scale * reckoned.x, scale * reckoned.y, reckoned.yaw} * mount);
    learn_odometry_scale(reckoned);
    updated_at_ = odom_from_foot;
  }
  rows_.push_back({updates_ - 1, updated_at_.inverse() * odom_from_foot});
}

void FastSlam::learn_odometry_scale(const PlanarPose& reckoned) {
  const PathStep& latest = *best().path;
  if (!latest.previous) return;
  const PlanarPose& mount = options_.foot_from_scanner;
  const PlanarPose matched = mount * latest.previous->pose.inverse() * latest.pose * mount.inverse();
  const double distance = reckoned.position().norm();
  if (distance < kOdometry.shortest_step || (matched.position() - reckoned.position()).norm() >
                                                kOdometry.slip + kOdometry.slip_per_metre * distance)
    return;
  reckoned_travel_ += distance;
  matched_travel_ += matched.position().dot(reckoned.position()) / distance;
}

void FastSlam::update(const ScanPoints& points, const PlanarPose& motion) {
  const Vector3 sigma = odometry_sigma(motion);
  const Matrix3 prior = sigma.cwiseAbs2().cwiseInverse().asDiagonal();
  const PlanarPose searched = motion_search_.mend(best(), points, motion, sigma);
  const PlanarPose last = updates_ == 0 ? best().pose : best().path->pose;
  const std::vector<Sighting> sightings = find_sightings(points, last * searched);

  std::vector<Vector3> draws(particles_.size());
  std::normal_distribution<double> normal;
  for (Vector3& draw : draws) std::ranges::generate(draw, [&] { return normal(random_); });
  tbb::parallel_for(size_t{0}, particles_.size(), [&](size_t i) {
    Particle& particle = particles_[i];
    const ScanMatch match =
        match_scan(particle.map, points.probes, particle.pose * searched, {particle.pose * motion, prior});
    const Matrix3 covariance = (match.belief.information + prior).inverse();
    particle.path = std::make_shared<PathStep>(match.belief.pose, covariance, std::move(particle.path));
    particle.pose = shifted(match.belief.pose, (updates_ == 0 ? 0 : kFastSlam.stray) *
                                                   Vector3(covariance.llt().matrixL() * draws[i]));
    const Vector3 stray =
        difference(match.belief.pose,
                   particle.path->previous ? particle.path->previous->pose * motion : match.belief.pose);
    double log_likelihood = kFastSlam.scan_weight * match.score -
                            kFastSlam.odometry_weight * std::log1p(stray.dot(prior * stray));
    for (const Sighting& sighting : sightings) log_likelihood += weigh_by_scanner(particle, sighting, points);
    particle.log_weight += log_likelihood;
    particle.log_likelihood += log_likelihood;
  });
  resample_if_needed(particles_, std::uniform_real_distribution<double>()(random_));
  tbb::parallel_for(size_t{0}, particles_.size(),
                    [&](size_t i) { particles_[i].map.add_scan(particles_[i].pose, points.returns); });

  best_ = std::ranges::max_element(particles_, {}, &Particle::log_likelihood) - particles_.begin();
  const PathStep& latest = *best().path;
  loop_closer_.add(points, latest.pose,
                   latest.previous ? latest.previous->pose.inverse() * latest.pose : PlanarPose{});
  for (const Sighting& sighting : sightings) {
    ties_[sighting.scanner].sightings.push_back({updates_, sighting.scanner_from_robot});
    first_met_[sighting.scanner] = std::min(first_met_[sighting.scanner], loop_closer_.travelled());
  }
  ++updates_;
}

size_t FastSlam::add_scanner(const std::optional<PoseEstimate>& map_from_scanner) {
  scanners_.emplace_back(options_.resolution);
  ties_.push_back({.surveyed = map_from_scanner});
  first_met_.push_back(INFINITY);
  for (Particle& particle : particles_) particle.scanners.push_back(map_from_scanner);
  return scanners_.size() - 1;
}

void FastSlam::sight_scanner(size_t index, const PoseEstimate& foot_from_scanner,
                             const PlanarPose& odom_from_foot) {
  for (Particle& particle : particles_) {
    const PlanarPose foot = updates_ == 0 ? odom_from_foot
                                          : particle.pose * options_.foot_from_scanner.inverse() *
                                                updated_at_.inverse() * odom_from_foot;
    const Matrix3 turn = rotation_exp({0, 0, foot.yaw}).toRotationMatrix();
    particle.scanners[index] = {foot * foot_from_scanner.pose,
                                turn * foot_from_scanner.covariance * turn.transpose()};
  }
}

std::vector<FastSlam::Sighting> FastSlam::find_sightings(const ScanPoints& points,
                                                         const PlanarPose& map_from_robot) const {
  std::vector<Sighting> found;
  for (size_t i = 0; i < scanners_.size(); ++i) {
    const std::optional<PoseEstimate>& scanner = best().scanners[i];
    if (!scanner) continue;
    const PlanarPose guess = scanner->pose.inverse() * map_from_robot;
    const Matrix3 slope = slope_with_scanner(scanner->pose, guess);
    const auto located =
        scanners_[i].locate(points, {guess, slope * scanner->covariance * slope.transpose()});
    if (!located) continue;
    found.push_back({i, *located,
                     options_.rule == ScannerRule::kPaper
                         ? scanners_[i].representative_cells(points, located->pose)
                         : std::nullopt});
  }
  return found;
}

double FastSlam::weigh_by_scanner(Particle& particle, const Sighting& sighting,
                                  const ScanPoints& points) const {
  PoseEstimate& scanner = *particle.scanners[sighting.scanner];
  const double log_likelihood = update_scanner(scanner, particle.pose, sighting.scanner_from_robot);
  if (options_.rule == ScannerRule::kBest) {
    // On the first pass an unknown scanner is placed by the very scans that it would judge. Counting them
    // again would only thin the particles out.
    const bool placed = ties_[sighting.scanner].surveyed ||
                        loop_closer_.travelled() > first_met_[sighting.scanner] + LoopCloser::kLongAgo;
    return placed ? log_likelihood : 0;
  }
  if (!sighting.cells) return 0;
  const auto match = scanners_[sighting.scanner].match_two_points(*sighting.cells, points,
                                                                  scanner.pose.inverse() * particle.pose);
  particle.pose.yaw +=
      kFastSlam.turn_gain * std::clamp(match.turn, -kFastSlam.most_turn, kFastSlam.most_turn);
  return kFastSlam.scan_weight / 2 * match.share - match.mean_error / options_.resolution;
}

PlanarPose FastSlam::map_from_odom() const {
  return updates_ == 0 ? PlanarPose{}
                       : best().path->pose * options_.foot_from_scanner.inverse() * updated_at_.inverse();
}

FastSlam::Result FastSlam::result() const {
  if (updates_ == 0) return {.scanners = best().scanners};
  const bool paper = options_.rule == ScannerRule::kPaper;
  const SmoothedPath smoothed =
      paper ? smooth_path(best(), loop_closer_) : smooth_path(best(), loop_closer_, ties_, scanners_);
  Result result{.scanners = smoothed.scanners};
  if (paper) {
    // The scanners then act through the particles alone, and only their uncertainty comes from the graph.
    const SmoothedPath tied = smooth_path(best(), loop_closer_, ties_);
    for (size_t i = 0; i < scanners_.size(); ++i) {
      if (result.scanners[i]) result.scanners[i]->covariance = tied.scanners[i]->covariance;
    }
  }
  for (const Row& row : rows_)
    result.map_from_foot.push_back(smoothed.map_from_robot[row.update] *
                                   options_.foot_from_scanner.inverse() * row.moved);
  return result;
}

}  // namespace plumbline
