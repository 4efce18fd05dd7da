#include "layout_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "io/bags/bag_sources.hpp"
#include "pose_reader.hpp"
#include "reading_fit.hpp"
#include "row_pairing.hpp"

namespace plumbline {
namespace {

constexpr double kLongestArm = 20;  ///< m. A position beyond this, beside KUKA's or Fanuc's angles, is in mm.
constexpr double kSameTurn =
    2e-3;  ///< rad. Readings that differ by less are one, as those of a drive on a floor.
constexpr double kLikeDuration = 3;  ///< The ratio within which two recordings of one motion usually last.

struct Candidate {
  PoseLayout layout;
  PoseLog log;
  bool unit_is_guess = false;
};

bool has_w_first(const PoseLayout& layout) {
  return layout.form == RotationForm::kQuaternion && layout.rotation[3] < layout.rotation[0];
}

bool are_same(const PoseLog& first, const PoseLog& second) {
  return std::ranges::equal(first.poses, second.poses, [](const StampedPose& a, const StampedPose& b) {
    return a.time == b.time && a.pose.translation == b.pose.translation &&
           a.pose.rotation.angularDistance(b.pose.rotation) < kSameTurn;
  });
}

/// One file, read in each way that it allows. A source in a bag has one way, and no table.
class OpenFile {
 public:
  OpenFile(const PoseSource& source, const char* role)
      : source_(&source), role_(role), text_{source.path.string(), ""} {
    if (is_bag_source(text_.name)) {
      candidates.push_back({{}, converted(read_poses(source.path, source.options), source.conventions)});
      first_is_usual = true;
      return;
    }
    text_ = read_text(source.path);
    table_ = std::make_unique<PoseTable>(text_, source.options);
    const std::vector<PoseLayout>& layouts = table_->readings().layouts;
    order_is_given_ =
        source.conventions.w_first && layouts.size() > 1 && std::ranges::any_of(layouts, has_w_first);
    for (const PoseLayout& layout : layouts) {
      if (!order_is_given_ || has_w_first(layout)) add(layout);
    }
    first_is_usual = table_->readings().first_is_usual || candidates.size() == 1;
  }
  OpenFile(const OpenFile&) = delete;

  /// Ticks since a device was switched on pass for us or ns. They show in how long the recording lasts.
  void consider_ticks(double other_duration) {
    const auto is_like = [&](double seconds) {
      return seconds < kLikeDuration * other_duration && other_duration < kLikeDuration * seconds;
    };
    const NamedColumns named = candidates[0].layout.named;
    // A unit that is only a guess comes with a warning.
    if (!named.stamp || named.time_unit || source_->options.time_unit || candidates[0].log.warnings.empty() ||
        !(is_like(duration() / 10) || is_like(duration() * 100)))
      return;
    std::vector<PoseLayout> layouts;
    for (const auto& candidate : candidates) layouts.push_back(candidate.layout);
    for (PoseLayout& layout : layouts) {
      layout.named.ticks = true;
      add(layout);
    }
  }

  [[nodiscard]] double duration() const {
    const PoseLog& log = candidates[0].log;
    return log.stamps_ns.empty() ? 0 : log.poses.back().time - log.poses.front().time;
  }
  [[nodiscard]] const std::string& name() const { return text_.name; }
  [[nodiscard]] bool has_open_order(size_t index) const {
    return table_ && table_->readings().layouts.size() == 1 && candidates[index].layout.order_is_custom;
  }
  /// The option that selects a reading; nothing if there is no other.
  [[nodiscard]] std::string option(size_t index) const {
    if (candidates.size() == 1) return "";
    const PoseLayout& layout = candidates[index].layout;
    return fmt::format("  --{}-columns '{}' ({})", role_, table_->spelling(layout), describe(layout));
  }

  /// Gives up a reading, with a warning if it is a guess, and its spelling if read_poses() would take
  /// another.
  PoseLog take(size_t index, std::string& columns) {
    Candidate& chosen = candidates[index];
    if (!table_) return std::move(chosen.log);
    const ColumnReadings& readings = table_->readings();
    const bool is_unusual = index > 0 || (!readings.first_is_usual && readings.layouts.size() > 1);
    if (is_unusual || order_is_given_ || chosen.unit_is_guess) columns = table_->spelling(chosen.layout);
    if (is_unusual && !(order_is_given_ && candidates.size() == 1)) {
      chosen.log.quaternion_is_named = true;
      chosen.log.warnings.push_back(fmt::format(
          "{}: read the rotation as {}{}, which fits the other recording best. --{}-columns '{}' settles it.",
          name(), describe(chosen.layout),
          chosen.layout.named.ticks ? ", and the stamps as 100 ns ticks" : "", role_, columns));
    }
    return std::move(chosen.log);
  }

  std::vector<Candidate> candidates;
  bool first_is_usual = false;

 private:
  void add(PoseLayout layout) {
    PoseLog log = converted(table_->read(layout), source_->conventions);
    const bool unit_is_guess = is_in_millimetres(layout, log);
    if (unit_is_guess) {
      layout.named.metres_per_unit = 1e-3;
      log = converted(table_->read(layout), source_->conventions);
      log.warnings.push_back(
          fmt::format("{}: read the positions as millimetres, as an arm's controller writes them. "
                      "--{}-scale 0.001 settles it.",
                      name(), role_));
    }
    if (std::ranges::none_of(candidates, [&](const Candidate& other) { return are_same(other.log, log); }))
      candidates.push_back({std::move(layout), std::move(log), unit_is_guess});
  }

  [[nodiscard]] bool is_in_millimetres(const PoseLayout& layout, const PoseLog& log) const {
    if (!layout.is_arm_controllers || layout.named.metres_per_unit != 1 || source_->conventions.scale != 1)
      return false;
    std::vector<double> reaches(log.poses.size());
    std::ranges::transform(log.poses, reaches.begin(),
                           [](const StampedPose& row) { return row.pose.translation.norm(); });
    return median(std::move(reaches)) > kLongestArm;
  }

  const PoseSource* source_;
  const char* role_;
  Text text_;
  std::unique_ptr<PoseTable> table_;
  bool order_is_given_ = false;  ///< The conventions choose between the quaternion's orders.
};

struct Choice {
  size_t robot = 0;
  size_t device = 0;
  ReadingFit fit;
};

/// The pairs of readings in which the recordings can belong together, the best first.
std::vector<Choice> fitting_choices(const OpenFile& robot, const OpenFile& device) {
  std::vector<Choice> choices;
  for (size_t i = 0; i < robot.candidates.size(); ++i) {
    for (size_t j = 0; j < device.candidates.size(); ++j) {
      PoseLog head = robot.candidates[i].log;
      PoseLog tracked = device.candidates[j].log;
      const bool by_row = pair_by_row(head, tracked, robot.name(), device.name());
      const auto fit = fit_readings({std::move(head.poses), std::move(tracked.poses), {}}, by_row,
                                    {robot.has_open_order(i), device.has_open_order(j)});
      if (fit && fit->turns_agree) choices.push_back({i, j, *fit});
    }
  }
  std::ranges::stable_sort(choices, {}, [](const Choice& choice) { return choice.fit.misfit; });
  return choices;
}

Choice choose(const OpenFile& robot, const OpenFile& device) {
  if (robot.candidates.size() == 1 && device.candidates.size() == 1) return {};
  std::vector<Choice> choices = fitting_choices(robot, device);
  std::string list;
  if (choices.empty()) {
    if (robot.first_is_usual && device.first_is_usual) return {};  // The calibration will say what is wrong.
    for (const OpenFile* file : {&robot, &device}) {
      for (size_t i = 0; !file->first_is_usual && i < file->candidates.size(); ++i)
        list += "\n" + file->option(i);
    }
    throw InputError(
        fmt::format("{} and {}: no reading of their columns makes them move together. Check that they "
                    "come from one run with three poses or more, and name the columns:{}",
                    robot.name(), device.name(), list));
  }
  const ReadingFit best = choices[0].fit;
  std::erase_if(choices, [&](const Choice& choice) { return choice.fit.misfit > best.misfit + best.margin; });
  // Among equals, what a header or custom says stands.
  const auto departures = [&](const Choice& choice) {
    return (robot.first_is_usual && choice.robot > 0 ? 1 : 0) +
           (device.first_is_usual && choice.device > 0 ? 1 : 0);
  };
  const int fewest = departures(std::ranges::min(choices, {}, departures));
  std::erase_if(choices, [&](const Choice& choice) { return departures(choice) > fewest; });
  if (std::ranges::all_of(choices,
                          [&](const Choice& choice) { return give_same_mount(choices[0].fit, choice.fit); }))
    return choices[0];
  for (const Choice& choice : choices)
    list += "\n" + robot.option(choice.robot) + device.option(choice.device);
  throw InputError(
      fmt::format("{} and {}: {} readings of their columns fit alike, and give different mounts. Give "
                  "the one that applies:{}",
                  robot.name(), device.name(), choices.size(), list));
}

}  // namespace

PosePair read_pose_pair(const PoseSource& robot, const PoseSource& device) {
  OpenFile of_robot(robot, "robot");
  OpenFile of_device(device, "device");
  of_robot.consider_ticks(of_device.duration());
  of_device.consider_ticks(of_robot.duration());
  const Choice choice = choose(of_robot, of_device);
  PosePair pair;
  pair.robot = of_robot.take(choice.robot, pair.robot_columns);
  pair.device = of_device.take(choice.device, pair.device_columns);
  return pair;
}

}  // namespace plumbline
