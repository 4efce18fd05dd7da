#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include "correction/replay.hpp"
#include "engine/estimators.hpp"
#include "engine/shipped.hpp"
#include "geometry/rotation.hpp"
#include "io/recordings/recordings.hpp"
#include "io/text/json.hpp"
#include "io/text/key_file.hpp"
#include "recording_options.hpp"
#include "report/figure.hpp"

namespace plumbline {
namespace {

const CorrectionEntry& correction_of(const std::string& choice) {
  return corrections().at(name_of_choice(choice));
}

void refuse(const std::optional<std::string>& failure) {
  if (failure) throw NoAnswer(*failure);
}

/// The footprint seen from above, whichever way the device's map is turned.
Series footprint_series(const CorrectionEntry& entry, const Replay& result,
                        const Quaternion& level_from_map) {
  Series series{entry.name == name_of(Correction::kNone) ? "without correction"
                                                         : fmt::format("corrected ({})", entry.label),
                color_of(entry)};
  for (const FootEstimate& estimate : result.estimates) {
    const Vector3 position = level_from_map * estimate.map_from_foot.translation;
    series.add(position.x(), position.y());
  }
  return series;
}

class LocalizeCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("--head", "FILE", head_, "foot_from_head over time");
    options.text("--joints", "FILE", joints_,
                 "In place of --head: a time and the joint angles, with --robot");
    options.text("--robot", "NAME|URDF", robot_, "The robot that those joints belong to");
    options.text("--head-link", "LINK", head_link_,
                 "Its link that carries the device (default: head, or the farthest)");
    device_.declare(options, "Poses of the device in its own map");
    options.text("--calibration", "FILE", calibration_, "From 'plumbline calibrate'", true);
    options.text("--floor", "FILE", floor_,
                 "Floor readings; without them the floor is z = 0 of the device's map");
    options.text("--odometry", "FILE", odometry_, "The foot's poses by odometry, on the robot's clock");
    options.choice("--correction", correction_, as_choices(corrections().names()),
                   "How to stand the robot on the floor");
    options.text("--time-offset", "SECONDS", time_offset_,
                 "Robot clock minus device clock (default: the calibration's)");
    options.text("--longest-lag", "SECONDS", longest_lag_,
                 "The longest joint lag to look for (default 1, at most 2)");
    options.flag("--holonomic", holonomic_,
                 "The base also moves sideways, so its travel does not show the mount's yaw");
    options.text("--plot", "FILE.svg", plot_, "Draw the footprint with and without correction");
    options.text("--out", "FILE", out_, "map_from_foot, a TUM row for each device row", true);
  }

  int run() override {
    if (head_.empty() == joints_.empty() || joints_.empty() != robot_.empty()) {
      throw InputError("Give either --head FILE, or --joints FILE with --robot NAME|URDF.");
    }
    if (device_.scale_is_unknown())
      throw InputError(
          "--device-scale auto is for 'calibrate', which stores the scale in the calibration. Leave it out.");
    const Calibration calibration = read_calibration(calibration_);
    const LocalizerLog log = read_log(calibration);
    LocalizerOptions options{.drives_forward = !holonomic_};
    options.longest_lag = number_of("--longest-lag", longest_lag_).value_or(options.longest_lag);
    const Replay result = replay(log, calibration.head_from_device, options, correction_of(correction_).name);
    const std::string svg = plot_.empty() ? "" : render_svg(plot(log, calibration, result));

    write_file(out_, format_poses(foot_poses(result, calibration.device_scale), stamps_ns_));
    if (!plot_.empty()) write_file(plot_, svg);
    report(log, calibration, result);
    return 0;
  }

 private:
  Trajectory take(PoseLog log, const std::string& path) {
    if (log.stamps_ns.empty())
      throw InputError(path + ": the rows have no stamps. Write rows of 't x y z qx qy qz qw'.");
    warnings_.insert(warnings_.end(), log.warnings.begin(), log.warnings.end());
    stamps_ns_ = std::move(log.stamps_ns);
    return std::move(log.poses);
  }

  LocalizerLog read_log(const Calibration& calibration) {
    LocalizerLog log{.time_offset =
                         number_of("--time-offset", time_offset_).value_or(calibration.time_offset)};
    log.foot_from_head =
        head_.empty() ? take(read_joint_log(joints_, read_urdf(kRobots.find(robot_), head_link_)), joints_)
                      : take(read_poses(head_), head_);
    if (!odometry_.empty()) log.odom_from_foot = take(read_poses(odometry_), odometry_);
    log.map_from_device =
        take(device_.read(), device_.path());  // Last, so that its stamps are the ones kept.
    if (!floor_.empty()) {
      FloorLog floor = device_.read_floor(floor_);
      warnings_.insert(warnings_.end(), floor.warnings.begin(), floor.warnings.end());
      log.floor = std::move(floor.readings);
      refuse(floor_overlap_failure(log, floor_));
    }
    apply_device_scale(log, calibration.device_scale);
    refuse(overlap_failure(log, log.foot_from_head, head_.empty() ? joints_ : head_));
    if (!odometry_.empty()) refuse(overlap_failure(log, log.odom_from_foot, odometry_));
    return log;
  }

  [[nodiscard]] Figure plot(const LocalizerLog& log, const Calibration& calibration,
                            const Replay& result) const {
    const Quaternion level_from_map =
        floor_.empty() ? Quaternion::Identity()
                       : smallest_rotation(result.estimates.back().map_from_foot.rotation * Vector3::UnitZ(),
                                           Vector3::UnitZ());
    Figure figure{.title = "The footprint, seen from above",
                  .x_label = "x [m]",
                  .y_label = "y [m]",
                  .equal_axes = true,
                  .width = 760,
                  .height = 600};
    figure.series.push_back(footprint_series(
        correction_of("none"), replay(log, calibration.head_from_device, {.correction = Correction::kNone}),
        level_from_map));
    if (correction_ != "none")
      figure.series.push_back(footprint_series(correction_of(correction_), result, level_from_map));
    return figure;
  }

  void report(const LocalizerLog& log, const Calibration& calibration, const Replay& result) {
    const FootEstimate& last =
        result.estimates[std::ranges::max_element(log.map_from_device, {}, &StampedPose::time) -
                         log.map_from_device.begin()];
    if (result.without_head > 0)
      warnings_.push_back(
          fmt::format("{} device rows had no joint reading in the second before them, and are guesses.",
                      result.without_head));
    if (last.recalibrate) {
      warnings_.push_back(fmt::format(
          "The device sits {:.3f} rad from its calibration, so the mount has moved: calibrate again.{}",
          last.slip.norm(), floor_.empty() ? " If instead its map is not level, give --floor." : ""));
    }
    for (const MountDirection& hidden : calibration.unobservable) {
      if (hidden.kind == MountDirection::Kind::kRotation)
        warnings_.emplace_back("The calibration left a rotation undetermined, so the heading may be wrong.");
    }
    print_warnings(warnings_);
    const bool lag_known = std::isfinite(last.lag_sigma);
    if (!json) {
      print_result(fmt::format("Wrote {} poses to {}.\n", result.estimates.size(), out_));
      if (!correction_of(correction_).tracks_lag_and_slip) return;
      print_result(lag_known ? fmt::format("Joint lag: {:.4f} +- {:.4f} s\n", last.lag, last.lag_sigma)
                             : "Joint lag: unknown, since the head did not move enough\n");
      print_result(fmt::format("Mount slip: ({:.4f}) +- ({:.4f}) rad\nRelocalisation jumps: {}\n",
                               fmt::join(last.slip, ", "), fmt::join(last.slip_sigma, ", "), last.jumps));
      return;
    }

    print_result(json_line({{"format", kFormat},
                            {"version", version()},
                            {"rows", result.estimates.size()},
                            {"lag_s", lag_known ? last.lag : NAN},
                            {"lag_sigma_s", last.lag_sigma},
                            {"slip_rad", std::vector(last.slip.begin(), last.slip.end())},
                            {"slip_sigma_rad", std::vector(last.slip_sigma.begin(), last.slip_sigma.end())},
                            {"recalibrate", last.recalibrate},
                            {"jumps", last.jumps},
                            {"warnings", warnings_}}));
  }

  std::string head_;
  std::string joints_;
  std::string robot_;
  std::string head_link_;
  RecordingOptions device_{"device"};
  std::string calibration_;
  std::string floor_;
  std::string odometry_;
  std::string correction_;
  std::string time_offset_;
  std::string longest_lag_;
  bool holonomic_ = false;
  std::string plot_;
  std::string out_;
  std::vector<std::int64_t> stamps_ns_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<Command> make_localize_command() { return std::make_unique<LocalizeCommand>(); }

}  // namespace plumbline
