#include <fmt/format.h>

#include "engine/estimators.hpp"
#include "engine/shipped.hpp"
#include "io/bags/bag_sources.hpp"
#include "io/recordings/recordings.hpp"
#include "localize_account.hpp"
#include "localize_head.hpp"
#include "recording_options.hpp"

namespace plumbline {
namespace {

void refuse(const std::optional<std::string>& failure) {
  if (failure) throw NoAnswer(*failure);
}

class LocalizeCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("--head", "SOURCE", head_, "foot_from_head over time");
    options.text("--joints", "SOURCE", joints_,
                 "In place of --head: a file of times and joint angles, or BAG:/topic, with --robot");
    options.text("--robot", "NAME|URDF", robot_, "The robot that those joints belong to");
    options.text("--head-link", "LINK", head_link_,
                 "Its link that carries the device (default: the one that 'inspect' shows)");
    device_.declare(options, "Poses of the device in its own map");
    options.text("--calibration", "FILE", calibration_, "From 'plumbline calibrate'", true);
    options.choice("--device-mends", device_mends_, {"apply", "skip"},
                   "Read the device's poses as the calibration did, where no option says otherwise");
    options.choice("--head-mends", head_mends_, {"auto", "apply", "skip"},
                   "Read --head as the calibration read the robot's poses; auto lets the motion decide");
    options.text("--floor", "FILE", floor_,
                 "Floor readings; without them the floor is z = 0 of the device's map");
    options.text("--odometry", "SOURCE", odometry_, "The foot's poses by odometry, on the robot's clock");
    options.choice("--correction", correction_, as_choices(corrections().names()),
                   "How to stand the robot on the floor");
    options.text("--time-offset", "SECONDS", time_offset_,
                 "Robot clock minus device clock (default: the calibration's)");
    options.text("--longest-lag", "SECONDS", longest_lag_,
                 "The longest joint lag to look for (default 2, which is the most)");
    options.flag("--holonomic", holonomic_,
                 "The base also moves sideways, so its travel does not show the mount's yaw");
    options.text("--plot", "FILE.svg", plot_,
                 "Draw the footprint with and without correction, and drift and lag over time");
    options.text("--out", "FILE", out_, "map_from_foot, a TUM row for each device row", true);
  }

  int run() override {
    if (head_.empty() == joints_.empty() || joints_.empty() != robot_.empty()) {
      throw InputError("Give either --head FILE, or --joints FILE with --robot NAME|URDF.");
    }
    if (device_.scale_is_unknown())
      throw InputError(
          "--device-scale auto is for 'calibrate', which stores the scale in the calibration. Leave it out.");
    Localization run{.correction = corrections().at(name_of_choice(correction_)),
                     .calibration = read_calibration(calibration_),
                     .options = {.drives_forward = !holonomic_},
                     .offset_was_given = !time_offset_.empty()};
    if (device_mends_ == "apply") run.reading_warnings = device_.adopt(run.calibration.device_mended);
    if (!run.calibration.alternatives.empty()) {
      run.reading_warnings.push_back(
          fmt::format("Another mount fitted the calibration's data as well, if {}. Calibrate with the option "
                      "that settles it.",
                      run.calibration.alternatives.front().condition));
    }
    read_log(run);
    run.options.longest_lag = number_of("--longest-lag", longest_lag_).value_or(run.options.longest_lag);
    run.result = replay(run.log, run.calibration.head_from_device, run.options, run.correction.name);
    const std::string svg = plot_.empty() ? "" : plot_of(run);

    write_file(out_, format_poses(foot_poses(run.result, run.calibration.device_scale), stamps_ns_));
    if (!plot_.empty()) write_file(plot_, svg);
    const LocalizeAccount account = account_of(run);
    print_warnings(account.warnings);
    print_result(
        json ? account.json
             : fmt::format("Wrote {} poses to {}.\n{}", run.result.estimates.size(), out_, account.text));
    return 0;
  }

 private:
  [[nodiscard]] PoseRecording read_device(const Calibration& calibration) const {
    try {
      return device_.read_recording();
    } catch (const InputError& error) {
      const std::string& columns = calibration.device_mended.columns;
      if (columns.empty() || is_bag_source(device_.path()) || device_.source().options.columns != columns)
        throw;
      throw InputError(
          fmt::format("{} The columns {} come from the calibration; for another layout, give "
                      "--device-columns or --device-mends skip.",
                      error.what(), columns));
    }
  }

  void read_log(Localization& run) {
    const auto take = [&](PoseLog poses, const char* role, const std::string& path) {
      if (poses.stamps_ns.empty())
        throw InputError(path + ": the rows have no stamps. Write rows of 't x y z qx qy qz qw'.");
      std::ranges::copy(poses.warnings, std::back_inserter(run.reading_warnings));
      run.inputs.push_back({role, path, std::max(poses.row_count, poses.poses.size())});
      return std::move(poses.poses);
    };
    LocalizerLog& log = run.log;
    log.time_offset = number_of("--time-offset", time_offset_).value_or(run.calibration.time_offset);
    PoseRecording device = read_device(run.calibration);
    run.device_mends = device.with_columns(conventions_of(device.reading));
    stamps_ns_ = device.log.stamps_ns;
    log.map_from_device = take(std::move(device.log), "device", device_.path());
    if (!floor_.empty()) {
      FloorLog floor = device_.read_floor(floor_);
      std::ranges::copy(floor.warnings, std::back_inserter(run.reading_warnings));
      run.inputs.push_back({"floor", floor_, floor.readings.size()});
      log.floor = std::move(floor.readings);
      refuse(floor_overlap_failure(log, floor_));
    }
    apply_device_scale(log, run.calibration.device_scale);
    const auto device_inputs = std::ssize(run.inputs);
    log.foot_from_head =
        head_.empty()
            ? take(read_joint_log(joints_, read_urdf(kRobots.find(robot_), head_link_)), "joints", joints_)
            : take(read_head(head_, head_mends_, run), "head", head_);
    if (!odometry_.empty()) log.odom_from_foot = take(read_poses(odometry_), "odometry", odometry_);
    if (!odometry_.empty() && !run.head_mends.empty())
      run.reading_warnings.emplace_back(
          "--head was mended as the calibration says, but --odometry is read as it is.");
    // The account lists the robot's files first.
    std::ranges::rotate(run.inputs, run.inputs.begin() + device_inputs);
    refuse(overlap_failure(log, log.foot_from_head, head_.empty() ? joints_ : head_));
    if (!odometry_.empty()) refuse(overlap_failure(log, log.odom_from_foot, odometry_));
  }

  std::string head_;
  std::string joints_;
  std::string robot_;
  std::string head_link_;
  RecordingOptions device_{"device"};
  std::string calibration_;
  std::string device_mends_;
  std::string head_mends_;
  std::string floor_;
  std::string odometry_;
  std::string correction_;
  std::string time_offset_;
  std::string longest_lag_;
  bool holonomic_ = false;
  std::string plot_;
  std::string out_;
  std::vector<std::int64_t> stamps_ns_;
};

}  // namespace

std::unique_ptr<Command> make_localize_command() { return std::make_unique<LocalizeCommand>(); }

}  // namespace plumbline
