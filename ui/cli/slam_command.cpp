#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "command_line.hpp"
#include "io/maps/map_file.hpp"
#include "io/recordings/carmen_log.hpp"
#include "io/recordings/recordings.hpp"
#include "io/recordings/scanners_file.hpp"
#include "mapping/slam/fast_slam.hpp"
#include "progress.hpp"

namespace plumbline {
namespace {

/// A fixed scanner's recording, played in step with the robot's.
struct FixedRecording {
  ScannerEntry entry;
  CarmenLog log;
  size_t next = 0;

  void play_until(const LaserRow& robot, size_t index, FastSlam& slam) {
    for (; next < log.size(); ++next) {
      const LaserRow row = log.row(next);
      if (row.stamp_ns > robot.stamp_ns) break;
      slam.add_fixed_scan(index, row.scan);
    }
    if (!entry.sighted_at || *entry.sighted_at > robot.scan.time + 1e-5) return;
    slam.sight_scanner(index, {entry.pose, entry.covariance()}, robot.odom_from_foot);
    entry.sighted_at.reset();
  }
};

std::string scanner_json(const std::string& log, const std::optional<PoseEstimate>& scanner) {
  if (!scanner) return fmt::format(R"({{"log": {}, "pose": null}})", json_string(log));
  const Vector3 sigma = scanner->covariance.diagonal().cwiseSqrt();
  return fmt::format(R"({{"log": {}, "pose": [{:.4f}, {:.4f}, {:.5f}], "sigma": [{:.5f}]}})",
                     json_string(log), scanner->pose.x, scanner->pose.y, scanner->pose.yaw,
                     fmt::join(sigma, ", "));
}

class SlamCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("LOG", "", log_, "A CARMEN log with FLASER rows", true);
    options.count("--particles", particles_, 1, 2000, "Default 30");
    options.count("--seed", seed_, 0, std::numeric_limits<std::uint64_t>::max(),
                  "Seed of the filter's draws (default 1)");
    options.count("--jobs", jobs_, 1, 1024, "Threads (default: one for each core)");
    options.text("--resolution", "METRES", resolution_, "Size of a cell (default 0.05)");
    options.text("--max-range", "METRES", max_range_, "Ignore returns at or past this range (default 30)");
    options.text("--scanner-pose", "X,Y,YAW", mount_,
                 "Where the scanner sits on the robot (default: as the log says)");
    options.text("--angles", "FIRST,LAST", angles_,
                 "Of the first and last beams, in radians (default: a half circle)");
    options.flag("--upside-down", upside_down_, "The scanner's beams run clockwise");
    options.text("--fixed", "FILE.yaml", fixed_, "A list of fixed scanners' recordings");
    options.choice("--rule", rule_, {"best", "paper"}, "How the fixed scanners count");
    options.text("--out", "DIR", out_, "Write trajectory.tum, map.yaml, map.pgm and result.json here", true);
  }

  int run() override {
    check_output_folder(out_);
    const CarmenLog log(read_text(log_));
    FastSlam slam(filter_options(log));
    std::vector<FixedRecording> fixed = read_fixed(slam);
    read_angles();
    std::vector<std::string> warnings = log.warnings();
    for (const FixedRecording& recording : fixed)
      warnings.insert(warnings.end(), recording.log.warnings().begin(), recording.log.warnings().end());
    std::vector<std::int64_t> stamps_ns;
    tbb::task_arena(jobs_ == 0 ? tbb::task_arena::automatic : static_cast<int>(jobs_)).execute([&] {
      stamps_ns = play(log, fixed, slam);
    });

    const FastSlam::Result result = slam.result();
    if (slam.updates() == 1 && log.size() > 1)
      warnings.emplace_back("The odometry never moves, so only the first scan was mapped.");
    std::vector<std::string> scanners;
    for (size_t i = 0; i < fixed.size(); ++i) {
      scanners.push_back(scanner_json(fixed[i].entry.log, result.scanners[i]));
      if (!slam.has_matched(i))
        warnings.push_back(fmt::format("{} never matched the robot's scans. Check its pose and its clock.",
                                       quote(fixed[i].entry.log)));
    }
    const std::string summary = fmt::format(
        R"({{"format": {}, "version": {}, "seed": {}, "particles": {}, "scans": {}, "updates": {}, "scanners": [{}], "warnings": {}}})"
        "\n",
        kFormat, json_string(version()), seed_, particles_, log.size(), slam.updates(),
        fmt::join(scanners, ", "), json_strings(warnings));
    Trajectory path;
    for (const PlanarPose& pose : result.map_from_foot) path.push_back({0, to_pose(pose)});
    TiledMap map(slam.best().map.resolution());
    for (size_t i = 0; i < log.size(); ++i)
      slam.redraw(oriented(log.row(i).scan), result.map_from_foot[i], map);
    OutputFiles files = map_files(map.to_grid(), "map");
    files.insert(files.end(), {{"trajectory.tum", format_poses(path, stamps_ns)}, {"result.json", summary}});
    write_files(out_, files);
    print_warnings(warnings);
    print_result(json ? summary
                      : fmt::format("Mapped {} scans into {}.\n{}{}", log.size(), out_,
                                    fmt::join(scanners, "\n"), scanners.empty() ? "" : "\n"));
    return 0;
  }

 private:
  [[nodiscard]] SlamOptions filter_options(const CarmenLog& log) const {
    SlamOptions options{.particles = static_cast<int>(particles_),
                        .foot_from_scanner = log.foot_from_scanner(),
                        .rule = rule_ == "best" ? ScannerRule::kBest : ScannerRule::kPaper,
                        .seed = seed_};
    options.resolution = number_of("--resolution", resolution_).value_or(options.resolution);
    options.usable_range = number_of("--max-range", max_range_).value_or(options.usable_range);
    if (mount_.empty()) return options;
    const auto pose = numbers_of("--scanner-pose", mount_, 3, "X,Y,YAW in metres and radians");
    if (std::hypot(pose[0], pose[1]) > 10)
      throw InputError("--scanner-pose is more than 10 m from the robot. Give it in metres.");
    options.foot_from_scanner = {pose[0], pose[1], pose[2]};
    return options;
  }

  std::vector<FixedRecording> read_fixed(FastSlam& slam) const {
    std::vector<FixedRecording> recordings;
    for (const ScannerEntry& entry :
         fixed_.empty() ? std::vector<ScannerEntry>() : parse_scanners(KeyFile::read(fixed_))) {
      recordings.push_back(
          {entry, CarmenLog(read_text(std::filesystem::path(fixed_).parent_path() / entry.log))});
      slam.add_scanner(entry.sighted_at ? std::nullopt
                                        : std::optional(PoseEstimate{entry.pose, entry.covariance()}));
    }
    return recordings;
  }

  void read_angles() {
    if (angles_.empty()) return;
    end_angles_ = numbers_of("--angles", angles_, 2, "FIRST,LAST in radians");
    if (end_angles_[0] == end_angles_[1] || std::abs(end_angles_[1] - end_angles_[0]) > 6.3)
      throw InputError("--angles must span up to a full turn, in radians.");
  }

  /// The scan with the beams' directions that the options give.
  [[nodiscard]] LaserScan oriented(LaserScan scan) const {
    if (!end_angles_.empty()) {
      scan.first_angle = end_angles_[0];
      scan.angle_step = (end_angles_[1] - end_angles_[0]) / std::max<size_t>(scan.ranges.size() - 1, 1);
    }
    scan.first_angle *= upside_down_ ? -1 : 1;
    scan.angle_step *= upside_down_ ? -1 : 1;
    return scan;
  }

  /// Gives the scans' stamps.
  std::vector<std::int64_t> play(const CarmenLog& log, std::vector<FixedRecording>& fixed,
                                 FastSlam& slam) const {
    Progress progress("scans", log.size());
    std::vector<std::int64_t> stamps_ns;
    for (size_t i = 0; i < log.size(); ++i) {
      const LaserRow row = log.row(i);
      for (size_t index = 0; index < fixed.size(); ++index) fixed[index].play_until(row, index, slam);
      slam.add_scan(oriented(row.scan), row.odom_from_foot);
      stamps_ns.push_back(row.stamp_ns);
      progress.update(i + 1);
    }
    return stamps_ns;
  }

  std::string log_;
  std::uint64_t particles_ = SlamOptions{}.particles;
  std::uint64_t seed_ = 1;
  std::uint64_t jobs_ = 0;
  std::string resolution_;
  std::string max_range_;
  std::string mount_;
  std::string angles_;
  std::vector<double> end_angles_;
  bool upside_down_ = false;
  std::string fixed_;
  std::string rule_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_slam_command() { return std::make_unique<SlamCommand>(); }

}  // namespace plumbline
