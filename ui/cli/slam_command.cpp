#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <nlohmann/json.hpp>

#include "command_line.hpp"
#include "io/bags/bag_laser_log.hpp"
#include "io/bags/bag_sources.hpp"
#include "io/maps/map_file.hpp"
#include "io/recordings/laser_replay.hpp"
#include "io/recordings/recordings.hpp"
#include "io/text/json.hpp"
#include "io/text/numbers.hpp"
#include "progress.hpp"
#include "report/slam_report.hpp"

namespace plumbline {
namespace {

double rounded(double value, int decimals) {
  return parse_number(fmt::format("{:.{}f}", value, decimals)).value_or(value);
}

Json scanner_json(const std::string& log, const std::optional<PoseEstimate>& scanner) {
  if (!scanner) return {{"log", log}, {"pose", nullptr}};
  const PlanarPose& pose = scanner->pose;
  const Vector3 sigma = scanner->covariance.diagonal().cwiseSqrt();
  return {{"log", log},
          {"pose", {rounded(pose.x, 4), rounded(pose.y, 4), rounded(pose.yaw, 5)}},
          {"sigma", {rounded(sigma.x(), 5), rounded(sigma.y(), 5), rounded(sigma.z(), 5)}}};
}

class SlamCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("LOG", "", log_, "A ROS bag, or a CARMEN log with FLASER or ROBOTLASER1 rows", true);
    options.text("--scan", "/TOPIC", scan_, "A bag's scans, if it has several scanners");
    options.text("--odometry", "/TOPIC", odometry_,
                 "A bag's odometry, if there is a choice; also /tf:PARENT.CHILD");
    options.count("--particles", particles_, 1, 2000, "Default 30");
    options.count("--seed", seed_, 0, std::numeric_limits<std::uint64_t>::max(),
                  "Seed of the filter's draws (default 1)");
    options.count("--jobs", jobs_, 1, 1024, "Threads (default: one for each core)");
    options.text("--resolution", "METRES", resolution_, "Size of a cell (default 0.05)");
    options.text("--max-range", "METRES", max_range_, "Ignore returns at or past this range (default 30)");
    options.flag("--free-misses", free_misses_,
                 "Mark the floor free along beams with no return, up to --max-range");
    options.text("--scanner-pose", "X,Y,YAW", mount_,
                 "Where the scanner sits on the robot (default: as the log says)");
    options.text("--angles", "FIRST,LAST", angles_,
                 "Of the first and last beams, in radians (default: as the log says, or a half circle)");
    options.flag("--upside-down", upside_down_, "The scanner's beams run clockwise");
    options.text("--fixed", "FILE.yaml", fixed_, "A list of fixed scanners' recordings");
    options.choice("--rule", rule_, {"best", "paper"}, "How the fixed scanners count");
    options.text("--out", "DIR", out_,
                 "Write trajectory.tum, map.yaml, map.pgm, result.json and a report here", true);
  }

  int run() override {
    check_output_folder(out_);
    std::string text;
    Json sources = Json::object();
    LaserLog log = read_log(text, sources);
    const size_t scans = log.rows.size();
    ReplayOptions options{filter_options(log), beam_layout(), free_misses_};
    const auto fixed = fixed_.empty() ? std::vector<FixedRecording>() : read_fixed_recordings(fixed_);
    const int jobs = jobs_ == 0 ? tbb::info::default_concurrency() : static_cast<int>(jobs_);
    // An arena alone gets no more threads than there are cores.
    const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, jobs);
    const LaserReplay result = tbb::task_arena(jobs).execute([&] {
      Progress progress("scans", scans);
      options.progress = [&](size_t done) { progress.update(done); };
      return replay_laser_log(std::move(log), fixed, options);
    });

    text += fmt::format("Mapped {} scans into {}.\n", scans, out_);
    if (!std::isnan(result.agreement))
      text +=
          fmt::format("Where the scans overlap, {:.0f} % of their returns agree.\n", 100 * result.agreement);
    Json scanners = Json::array();
    for (size_t i = 0; i < fixed.size(); ++i) {
      scanners.push_back(scanner_json(fixed[i].entry.log, result.scanners[i]));
      text += json_line(scanners.back());
    }
    Json facts({{"format", kFormat},
                {"version", version()},
                {"seed", seed_},
                {"particles", particles_},
                {"scans", scans},
                {"updates", result.updates},
                {"agreement", rounded(result.agreement, 3)},
                {"scanners", scanners},
                {"warnings", result.warnings}});
    facts.update(sources);
    const std::string summary = json_line(facts);
    OutputFiles files = map_files(result.map, "map");
    files.push_back({"trajectory.tum", format_poses(result.map_from_foot, result.stamps_ns)});
    files.push_back({"result.json", summary});
    add_report(result, options.filter, fixed, files);
    write_files(out_, files);
    print_warnings(result.warnings);
    print_result(json ? summary : text);
    return 0;
  }

 private:
  /// The map may have taken minutes, so it is written even if it cannot be drawn.
  void add_report(const LaserReplay& result, const SlamOptions& options,
                  const std::vector<FixedRecording>& fixed, OutputFiles& files) const {
    try {
      const Document report = slam_report(std::filesystem::path(log_).filename(), result, options, fixed);
      files.push_back(report.attachments().front());
      files.push_back({"report.html", report.html()});
    } catch (const std::runtime_error& error) {
      print_warnings({std::string("There is no report. ") + error.what()});
    }
  }

  /// Of a bag, it says in words and in JSON what it chose.
  LaserLog read_log(std::string& text, Json& sources) const {
    const auto source = parse_bag_source(log_);
    if (!source) {
      if (!scan_.empty() || !odometry_.empty())
        throw InputError(log_ + " is not a bag, so leave out --scan and --odometry.");
      return parse_carmen_log(read_text(log_));
    }
    if (!source->part.empty() && !scan_.empty())
      throw InputError("Name the scans once: as BAG:/topic or with --scan.");
    const std::unique_ptr<Bag> bag = open_bag(source->path);
    const BagContents contents(*bag);
    const LaserChoice choice = choose_laser(contents, scan_.empty() ? source->part : scan_, odometry_);
    auto [log, is_upside_down] = read_laser_log(contents, choice, {.mount_is_given = !mount_.empty()});
    if (is_upside_down && upside_down_)
      log.warnings.emplace_back(
          "The tf tree already has the scanner upside down, so --upside-down turns it upright.");
    const PlanarPose mount = filter_options(log).foot_from_scanner;
    const std::string scan = contents.spelling(choice.scanner);
    text = fmt::format("Scans from {}, odometry from {}, and the scanner at {:.3f},{:.3f},{:.3f}{}.\n",
                       quote(scan), quote(choice.odometry.spelling()), mount.x, mount.y, mount.yaw,
                       is_upside_down != upside_down_ ? ", upside down" : "");
    sources["bag"] = {{"scan", to_utf8(scan)},
                      {"odometry", to_utf8(choice.odometry.spelling())},
                      {"scanner_pose", {rounded(mount.x, 4), rounded(mount.y, 4), rounded(mount.yaw, 5)}},
                      {"upside_down", is_upside_down != upside_down_}};
    return std::move(log);
  }

  [[nodiscard]] SlamOptions filter_options(const LaserLog& log) const {
    SlamOptions options{.particles = static_cast<int>(particles_),
                        .foot_from_scanner = log.foot_from_scanner,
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

  [[nodiscard]] BeamLayout beam_layout() const {
    if (angles_.empty()) return {.upside_down = upside_down_};
    const auto ends = numbers_of("--angles", angles_, 2, "FIRST,LAST in radians");
    if (ends[0] == ends[1] || std::abs(ends[1] - ends[0]) > 6.3)
      throw InputError("--angles must span up to a full turn, in radians.");
    return {.end_angles = std::array{ends[0], ends[1]}, .upside_down = upside_down_};
  }

  std::string log_;
  std::string scan_;
  std::string odometry_;
  std::uint64_t particles_ = SlamOptions{}.particles;
  std::uint64_t seed_ = 1;
  std::uint64_t jobs_ = 0;
  std::string resolution_;
  std::string max_range_;
  bool free_misses_ = false;
  std::string mount_;
  std::string angles_;
  bool upside_down_ = false;
  std::string fixed_;
  std::string rule_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_slam_command() { return std::make_unique<SlamCommand>(); }

}  // namespace plumbline
