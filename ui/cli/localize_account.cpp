#include "localize_account.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numeric>
#include <ranges>

#include "geometry/statistics.hpp"
#include "io/text/json.hpp"
#include "io/text/key_file.hpp"
#include "recording_options.hpp"

namespace plumbline {
namespace {

constexpr double kGap = History<Pose>::kLongestStep;  // s. The localizer interpolates over nothing longer.
// A head that stays this near its first pose moves by only a few times a tracker's noise.
constexpr double kStillAngle = 0.02;     // rad
constexpr double kStillDistance = 0.01;  // m
constexpr double kSimultaneous = 5e-7;   // s by which adding the time offset may round a stamp.
constexpr size_t kMostSpansNamed = 5;

/// Each step adds the same facts to the text and to the JSON.
class Accountant {
 public:
  explicit Accountant(const Localization& run)
      : run_(run),
        order_(run.rows_in_time()),
        last_(run.result.estimates[order_.back()]),
        warnings_(run.reading_warnings) {}

  LocalizeAccount write() {
    for (const LocalizeInput& input : run_.inputs) add_input(input);
    add_conversions();
    add_aids();
    add_lag();
    add_slip();
    add_tracker_faults();
    add_uncertainty();
    json_["warnings"] = warnings_;
    return {text_, json_line(json_), warnings_};
  }

 private:
  void say(std::string_view subject, const std::string& fact) {
    text_ += fmt::format("{}: {}\n", subject, fact);
  }
  /// Only some corrections estimate more than the pose.
  void say_estimate(std::string_view subject, const std::string& fact) {
    if (run_.correction.tracks_lag_and_slip) say(subject, fact);
  }
  [[nodiscard]] double stamp(size_t row) const { return run_.log.map_from_device[row].time; }
  [[nodiscard]] double elapsed(double time) const { return time - stamp(order_.front()); }

  /// On the device's clock and in order, without those that the localizer passes over: repeated ones, and
  /// those after the last device row.
  [[nodiscard]] std::vector<double> used_stamps(const std::string& role) const {
    const LocalizerLog& log = run_.log;
    std::vector<double> stamps;
    if (role == "floor") {
      for (const FloorReading& reading : log.floor) stamps.push_back(reading.time);
    } else if (role == "device") {
      for (const StampedPose& pose : log.map_from_device) stamps.push_back(pose.time);
    } else {
      for (const StampedPose& pose : role == "odometry" ? log.odom_from_foot : log.foot_from_head)
        stamps.push_back(pose.time - log.time_offset);
    }
    std::erase_if(stamps, [&](double time) { return time > stamp(order_.back()) + kSimultaneous; });
    std::ranges::sort(stamps);
    if (role != "floor") stamps.erase(std::unique(stamps.begin(), stamps.end()), stamps.end());
    return stamps;
  }

  void add_input(const LocalizeInput& input) {
    const std::vector<double> stamps = used_stamps(input.role);
    Json& json = json_["inputs"][input.role] = {
        {"file", input.path}, {"rows_read", input.rows}, {"rows_used", stamps.size()}};
    std::string fact = fmt::format("{} rows read from {}, {} used", input.rows, input.path, stamps.size());
    if (input.role != "floor") {
      size_t gaps = 0;
      double longest = 0;
      for (size_t i = 1; i < stamps.size(); ++i) {
        gaps += stamps[i] - stamps[i - 1] > kGap ? 1 : 0;
        longest = std::max(longest, stamps[i] - stamps[i - 1]);
      }
      json.update({{"gaps", gaps}, {"longest_step_s", longest}});
      fact += gaps == 0 ? ", no gaps"
                        : fmt::format(", {} gap{} of more than {} s (the longest {:.2f} s){}", gaps,
                                      gaps == 1 ? "" : "s", kGap, longest,
                                      input.role == "device" ? ", in which no pose is written" : "");
    }
    say("--" + input.role, fact);
  }

  void add_conversions() {
    const RecordingConventions& device = run_.device_mends;
    RecordingConventions axes = device;
    axes.scale = 1;
    const std::vector<std::string> conversions = mends_in_words(axes);
    say("Time offset", fmt::format("{:.4f} s added to the device's stamps, from {}", run_.log.time_offset,
                                   run_.offset_was_given ? "--time-offset" : "the calibration"));
    say("Device scale", fmt::format("{:g} metres per unit, times {:g} that the calibration estimated",
                                    device.scale, run_.calibration.device_scale));
    say("Device frame", conversions.empty() ? "taken as it is"
                                            : fmt::format("converted from {}", fmt::join(conversions, "; ")));
    if (!run_.head_mends.empty())
      say("Head frame",
          fmt::format("converted from {}, as in the calibration", fmt::join(run_.head_mends, "; ")));
    json_.update({{"time_offset_s", run_.log.time_offset},
                  {"time_offset_source", run_.offset_was_given ? "option" : "calibration"},
                  {"device_scale", device.scale},
                  {"calibration_device_scale", run_.calibration.device_scale},
                  {"device_frame", device.left_handed ? "unity" : "ros"},
                  {"device_inverted", device.inverted},
                  {"device_quaternion", device.w_first ? "wxyz" : "xyzw"},
                  {"device_columns", device.columns},
                  {"head_mends", run_.head_mends}});
  }

  void add_aids() {
    const bool has_floor = !run_.log.floor.empty();
    const bool has_odometry = !run_.log.odom_from_foot.empty();
    say("Floor", has_floor ? "fitted to the readings" : "z = 0 of the device's map");
    say("Odometry", has_odometry ? "given" : "none");
    say("Correction", run_.correction.label);
    json_.update({{"floor_source", has_floor ? "readings" : "map"},
                  {"odometry", has_odometry},
                  {"correction", run_.correction.name},
                  {"rows_without_joints", run_.result.without_head}});
    if (run_.result.without_head > 0) {
      warnings_.push_back(
          fmt::format("{} device rows had no joint reading in the second before them, and are guesses.",
                      run_.result.without_head));
    }
  }

  [[nodiscard]] std::string why_the_lag_is_unknown() const {
    if (!run_.correction.tracks_lag_and_slip) return "this correction does not estimate it";
    const Trajectory& heads = run_.log.foot_from_head;
    if (std::ranges::all_of(heads, [&first = heads.front().pose](const StampedPose& head) {
          return head.pose.rotation.angularDistance(first.rotation) < kStillAngle &&
                 (head.pose.translation - first.translation).norm() < kStillDistance;
        }))
      return "the head did not move enough";
    for (const size_t row : std::views::reverse(order_)) {
      if (const FootEstimate& estimate = run_.result.estimates[row]; std::isfinite(estimate.lag_sigma)) {
        return fmt::format(
            "the {:.3f} s found earlier ceased to explain the head's motion {:.1f} s into the run",
            estimate.lag, elapsed(stamp(row)));
      }
    }
    return fmt::format(
        "no single lag up to {:g} s explains the head's motion: it may be too short or too gentle, or the "
        "time "
        "offset or the calibration may be wrong",
        run_.options.longest_lag);
  }

  void add_lag() {
    const bool known = std::isfinite(last_.lag_sigma);
    json_.update({{"lag_s", known ? last_.lag : NAN},
                  {"lag_sigma_s", last_.lag_sigma},
                  {"lag_filter_s", known ? last_.lag_filter : NAN},
                  {"lag_unknown_because", known ? Json() : Json(why_the_lag_is_unknown())}});
    say_estimate("Joint lag", known ? fmt::format("{:.4f} +- {:.4f} s, of which {:.4f} s act as a filter",
                                                  last_.lag, last_.lag_sigma, last_.lag_filter)
                                    : "unknown, since " + why_the_lag_is_unknown());
    if (!known && run_.correction.tracks_lag_and_slip) {
      warnings_.push_back(fmt::format(
          "The joint lag is unknown, since {}. Without it, the footprint is less sure while the head moves.",
          why_the_lag_is_unknown()));
    }
  }

  void add_slip() {
    say_estimate("Mount slip", fmt::format("({:.4f}) +- ({:.4f}) rad", fmt::join(last_.slip, ", "),
                                           fmt::join(last_.slip_sigma, ", ")));
    json_.update({{"slip_rad", std::vector(last_.slip.begin(), last_.slip.end())},
                  {"slip_sigma_rad", std::vector(last_.slip_sigma.begin(), last_.slip_sigma.end())},
                  {"recalibrate", last_.recalibrate}});
    if (last_.recalibrate) {
      warnings_.push_back(fmt::format(
          "The device sits {:.3f} rad from its calibration, so the mount has moved: calibrate again.{}",
          last_.slip.norm(),
          run_.log.floor.empty() ? " If instead its map is not level, give --floor." : ""));
    }
    for (const MountDirection& hidden : run_.calibration.unobservable) {
      if (hidden.kind == MountDirection::Kind::kRotation)
        warnings_.emplace_back("The calibration left a rotation undetermined, so the heading may be wrong.");
    }
  }

  void add_tracker_faults() {
    std::vector<std::array<double, 2>> spans;
    bool running = false;
    for (const size_t row : order_) {
      if (run_.result.estimates[row].runaway) {
        if (!running) spans.push_back({stamp(row), 0});
        spans.back()[1] = stamp(row);
      }
      running = run_.result.estimates[row].runaway;
    }
    json_.update({{"jumps", last_.jumps}, {"runaway_stamps_s", spans}});
    std::vector<std::string> named;
    for (const auto& [from, to] : std::span(spans).first(std::min(spans.size(), kMostSpansNamed)))
      named.push_back(fmt::format("from {:.2f} to {:.2f} s", elapsed(from), elapsed(to)));
    if (spans.size() > named.size())
      named.push_back(fmt::format("{} more times", spans.size() - named.size()));
    const std::string when =
        fmt::format("{} into the run{}", fmt::join(named, ", "), running ? ", which is its end" : "");
    say_estimate("Relocalisation jumps", std::to_string(last_.jumps));
    say_estimate("Runaway tracker", spans.empty() ? "never" : when);
    if (spans.empty()) return;
    warnings_.push_back(fmt::format(
        "The tracker ran away {}: it contradicts the floor or the odometry. Those rows hold the last trusted "
        "footprint{}. Check the device's tracking there.",
        when, run_.log.odom_from_foot.empty() ? "" : ", moved on by the odometry"));
  }

  void add_uncertainty() {
    const auto spread = [&](double FootEstimate::*sigma, const char* key) {
      std::vector<double> values;
      for (const FootEstimate& estimate : run_.result.estimates) {
        if (std::isfinite(estimate.*sigma)) values.push_back(estimate.*sigma);
      }
      const double typical = values.empty() ? NAN : median(values);
      const double largest = values.empty() ? NAN : std::ranges::max(values);
      json_[key] = {{"median", typical}, {"max", largest}, {"last", last_.*sigma}};
      return std::pair(typical, largest);
    };
    const auto [position, worst_position] = spread(&FootEstimate::position_sigma, "position_sigma_m");
    const auto [heading, worst_heading] = spread(&FootEstimate::heading_sigma, "heading_sigma_rad");
    say_estimate("Footprint's sigma",
                 std::isnan(position)
                     ? "unknown"
                     : fmt::format("median {:.4f} m and {:.4f} rad, at most {:.4f} m and {:.4f} rad",
                                   position, heading, worst_position, worst_heading));
  }

  const Localization& run_;
  std::vector<size_t> order_;
  const FootEstimate& last_;
  std::vector<std::string> warnings_;
  std::string text_;
  Json json_{{"format", kFormat}, {"version", version()}, {"rows", order_.size()}};
};

}  // namespace

std::vector<size_t> Localization::rows_in_time() const {
  std::vector<size_t> order(log.map_from_device.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t row) { return log.map_from_device[row].time; });
  return order;
}

LocalizeAccount account_of(const Localization& run) { return Accountant(run).write(); }

}  // namespace plumbline
