#include <fmt/format.h>

#include <utility>

#include "engine/run_bag.hpp"
#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "io/maps/map_file.hpp"
#include "io/recordings/carmen_log.hpp"
#include "io/recordings/recordings.hpp"
#include "slam_world.hpp"

namespace plumbline {
namespace {

using Sensors = SlamSettings::Sensors;

constexpr std::array kScannerColors{Color::kBlue, Color::kOrange, Color::kGreen, Color::kPurple};

/// Maps a floor with FastSLAM, with or without fixed scanners, and scores the path and the scanners' poses.
class SlamExperiment : public Experiment, public ShapesBag {
 public:
  SlamExperiment(const SlamSettings& settings, TrialId trial)
      : settings_(settings), world_(settings, trial), slam_(filter_options(settings, trial)) {
    for (size_t i = 0; settings.sensors != Sensors::kNone && i < settings.scanner_count(); ++i) {
      const bool known = settings.sensors == Sensors::kKnown;
      slam_.add_scanner(known ? std::optional(PoseEstimate{settings.scanner_pose(i)}) : std::nullopt);
      entries_.push_back(known ? std::optional(ScannerEntry{.pose = settings.scanner_pose(i)})
                               : std::nullopt);
    }
    fixed_scans_.resize(entries_.size());
    sense();
  }

  void step() override {
    world_.step();
    sense();
    for (; !in_transit_.empty() && in_transit_.front().first <= simulator().time(); in_transit_.pop_front())
      map_from_odom_ = in_transit_.front().second;
    true_path_.add(world_.true_foot().position());
    if (finished()) result_ = slam_.result();
  }

  [[nodiscard]] bool finished() const override { return world_.finished(); }
  [[nodiscard]] const Simulator& simulator() const override { return world_.simulator(); }
  [[nodiscard]] double expected_duration() const override { return world_.expected_duration(); }

  [[nodiscard]] Outcome outcome() const override {
    std::vector<double> errors(truth_.size());
    for (size_t i = 0; i < errors.size(); ++i)
      errors[i] = (result_->map_from_foot[i].position() - truth_[i].pose.translation.head<2>()).norm();
    Vector2 sum = Vector2::Zero();
    for (size_t i = 0; i < entries_.size(); ++i) sum += scanner_error(i);
    const bool estimated = settings_.sensors == Sensors::kUnknown;
    return {{root_mean_square(errors), estimated ? sum[0] / entries_.size() : NAN,
             estimated ? sum[1] / entries_.size() : NAN}};
  }

  [[nodiscard]] std::vector<Signal> signals() const override {
    const auto error_of = [&](const PlanarPose& pose) {
      return (pose.position() - world_.true_foot().position()).norm();
    };
    std::vector<Signal> signals{{"Error of the live estimate [m]", "filter",
                                 error_of(map_from_odom_ * world_.odometry()), Color::kBlue}};
    for (size_t i = 0; settings_.sensors == Sensors::kUnknown && i < entries_.size(); ++i) {
      const std::string name = fmt::format("scanner {}", i + 1);
      signals.push_back({"Scanner position error [m]", name, scanner_error(i)[0], kScannerColors[i % 4]});
      signals.push_back({"Scanner heading error [rad]", name, scanner_error(i)[1], kScannerColors[i % 4]});
    }
    signals.push_back({"Error of the odometry [m]", "odometry", error_of(world_.odometry()), Color::kGrey});
    return signals;
  }

  void draw(Scene& scene) const override {
    scene.layers = settings_.scenery;
    for (const SharedLayer& layer :
         map_layers_.at(simulator().time(), finished(), [&] { return map_layers(); }))
      scene.layers.push_back(layer);
    if (std::exchange(drawn_update_, slam_.updates()) != slam_.updates()) update_layers_ = update_layers();
    scene.layers.insert(scene.layers.end(), update_layers_.begin(), update_layers_.end());
    scene.layers.push_back(true_path_.layer());
    for (const Disc& walker : world_.walkers())
      scene.marks.push_back(
          {"walkers", Mark::Kind::kSpot, to_pose({walker.centre.x(), walker.centre.y(), 0}), Color::kPurple});
    for (const auto& scanner : scanners()) {
      if (!scanner) continue;
      Matrix3 flat = Matrix3::Zero();
      flat.topLeftCorner<2, 2>() = scanner->covariance.topLeftCorner<2, 2>();
      scene.marks.push_back(
          {"scanner", Mark::Kind::kPin, to_pose(scanner->pose), Color::kGreen, three_sigma_axes(flat)});
    }
    scene.marks.push_back(
        {"estimate", Mark::Kind::kFootprint, to_pose(map_from_odom_ * world_.odometry()), Color::kBlue});
    scene.status = fmt::format("{} updates of {} particles", slam_.updates(), slam_.particles().size());
  }

  [[nodiscard]] BagExtras bag_contents() const override {
    BagExtras contents{.odom_from_start = settings_.course->at(0)};
    for (const auto& [scan, odometry] : robot_scans_) contents.scans.push_back(scan);
    return contents;
  }

  [[nodiscard]] OutputFiles exports() const override {
    OutputFiles files = map_files(map(), "map");
    Trajectory estimate = truth_;
    for (size_t i = 0; i < estimate.size(); ++i) estimate[i].pose = to_pose(result_->map_from_foot[i]);
    files.insert(files.end(), {{"truth.tum", format_poses(truth_)},
                               {"trajectory.tum", format_poses(estimate)},
                               {"robot.clf", carmen_header(robot_scans_[0].first)}});
    for (const auto& [scan, odometry] : robot_scans_) files.back().content += carmen_row(scan, odometry);
    std::vector<ScannerEntry> listed;
    for (size_t i = 0; i < entries_.size(); ++i) {
      if (!entries_[i] || fixed_scans_[i].empty()) continue;
      listed.emplace_back(*entries_[i]).log = fmt::format("scanner-{}.clf", i + 1);
      files.push_back({listed.back().log, carmen_header(fixed_scans_[i][0])});
      for (const LaserScan& scan : fixed_scans_[i]) files.back().content += carmen_row(scan, {});
    }
    if (!listed.empty()) files.push_back({"scanners.yaml", scanners_yaml(listed)});
    return files;
  }

 private:
  static SlamOptions filter_options(const SlamSettings& settings, TrialId trial) {
    SlamOptions options = settings.filter;
    options.seed =
        static_cast<std::uint64_t>(0x1p32 * NoiseStream(trial, NoiseSource::kFilter).uniform(0)[0]);
    return options;
  }

  void sense() {
    for (size_t i = 0; i < entries_.size() && world_.is_due(settings_.fixed_scanner.rate); ++i) {
      const LaserScan scan = world_.fixed_scan(i);
      slam_.add_fixed_scan(i, scan);
      // The export keeps one scan a second, which is enough to build the grid again.
      if (fixed_scans_[i].empty() || scan.time > fixed_scans_[i].back().time + 0.999)
        fixed_scans_[i].push_back(scan);
    }
    if (!world_.is_due(settings_.robot_scanner.rate) || !slam_.due(world_.odometry())) return;
    for (size_t i = 0; i < entries_.size(); ++i) {
      if (entries_[i]) continue;
      entries_[i] = world_.sighting(i);
      if (entries_[i])
        slam_.sight_scanner(i, {entries_[i]->pose, entries_[i]->covariance()}, world_.odometry());
    }
    slam_.add_scan(robot_scans_.emplace_back(world_.robot_scan(), world_.odometry()).first,
                   world_.odometry());
    truth_.push_back({simulator().time(), to_pose(world_.true_foot())});
    in_transit_.emplace_back(simulator().time() + settings_.estimate_delay, slam_.map_from_odom());
  }

  [[nodiscard]] const std::vector<std::optional<PoseEstimate>>& scanners() const {
    return result_ ? result_->scanners : slam_.best().scanners;
  }

  [[nodiscard]] OccupancyGrid map() const {
    if (!result_) return slam_.best().map.to_grid();
    TiledMap redrawn(settings_.filter.resolution);
    for (size_t i = 0; i < robot_scans_.size(); ++i)
      slam_.redraw(robot_scans_[i].first, result_->map_from_foot[i], redrawn);
    return redrawn.to_grid();
  }

  /// Of position and heading; NaN before the scanner is sighted.
  [[nodiscard]] Vector2 scanner_error(size_t index) const {
    if (!scanners()[index]) return Vector2::Constant(NAN);
    const Vector3 error = difference(scanners()[index]->pose, settings_.scanner_pose(index));
    return {error.head<2>().norm(), std::abs(error.z())};
  }

  [[nodiscard]] std::vector<SharedLayer> map_layers() const {
    Layer path{"best path", Layer::Kind::kPath, Color::kBlue};
    for (const PathStep* step = slam_.best().path.get(); !result_ && step != nullptr;
         step = step->previous.get())
      path.add(step->pose.position());
    for (size_t i = 0; result_ && i < result_->map_from_foot.size(); ++i)
      path.add(result_->map_from_foot[i].position());
    Layer grids{"scanners' grids", Layer::Kind::kDots, Color::kGreen};
    for (size_t i = 0; i < entries_.size(); ++i) {
      for (const TiledMap::Hit& hit :
           scanners()[i] ? slam_.scanners()[i].grid().hits() : std::vector<TiledMap::Hit>())
        grids.add(scanners()[i]->pose * hit.point);
    }
    return {map_layer("map", map(), Color::kBlack), std::make_shared<Layer>(std::move(grids)),
            std::make_shared<Layer>(std::move(path))};
  }

  [[nodiscard]] std::vector<SharedLayer> update_layers() const {
    Layer scan{"scan", Layer::Kind::kDots, Color::kVermilion, slam_.best().pose};
    for (const Eigen::Vector2f& point :
         ScanPoints(robot_scans_.back().first, settings_.filter.usable_range).returns)
      scan.add(point.cast<double>());
    Layer particles{"particles", Layer::Kind::kDots, Color::kOrange};
    for (const Particle& particle : slam_.particles()) particles.add(particle.pose.position());
    return {std::make_shared<Layer>(std::move(scan)), std::make_shared<Layer>(std::move(particles))};
  }

  const SlamSettings& settings_;
  SlamWorld world_;
  FastSlam slam_;
  std::vector<std::optional<ScannerEntry>> entries_;  ///< What the filter was told of each scanner.
  std::vector<std::vector<LaserScan>> fixed_scans_;
  std::vector<std::pair<LaserScan, PlanarPose>> robot_scans_;
  Trajectory truth_;  ///< At each update.
  std::deque<std::pair<double, PlanarPose>> in_transit_;
  PlanarPose map_from_odom_;
  std::optional<FastSlam::Result> result_;
  GrowingPath true_path_{"true path", Color::kBlack};
  mutable SlowLayers map_layers_{1.5};
  mutable std::vector<SharedLayer> update_layers_;
  mutable size_t drawn_update_ = 0;
};

class SlamSetup : public Setup {
 public:
  void describe(Schema& schema) override { settings_.describe(schema); }
  void prepare(const std::filesystem::path& folder) override { settings_.prepare(folder); }
  [[nodiscard]] const RobotModel& robot() const override { return settings_.testbed.robot; }
  [[nodiscard]] std::vector<Metric> metrics() const override {
    return {{"path_rms_m"}, {"sensor_position_error_m"}, {"sensor_heading_error_rad"}};
  }
  [[nodiscard]] std::vector<Revision> revisions() const override { return {{"slam", 2}}; }
  [[nodiscard]] Story story() const override {
    return {{"Error of the live estimate", "Error of the odometry"}, "path_rms_m"};
  }
  [[nodiscard]] Stage stage() const override { return settings_.stage; }
  [[nodiscard]] std::unique_ptr<Experiment> start(TrialId trial) const override {
    return std::make_unique<SlamExperiment>(settings_, trial);
  }

 private:
  SlamSettings settings_;
};

}  // namespace

std::unique_ptr<Setup> make_slam() { return std::make_unique<SlamSetup>(); }

}  // namespace plumbline
