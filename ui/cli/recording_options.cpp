#include "recording_options.hpp"

#include <fmt/format.h>

#include "calibration/checks/tuning.hpp"
#include "geometry/statistics.hpp"
#include "io/bags/bag_sources.hpp"
#include "io/recordings/quaternion_order.hpp"

namespace plumbline {
namespace {

constexpr double kMillimetre = 0.001;

/// The order, if the columns are those of a quaternion and no more.
std::optional<int> bare_order(const std::string& columns) {
  const auto order = named_quaternion_order(columns);
  return order && columns == quaternion_columns(*order) ? order : std::nullopt;
}

std::string without_millimetres(std::string columns) {
  constexpr std::string_view kUnit = "[mm]";
  for (size_t place = columns.find(kUnit); place != std::string::npos; place = columns.find(kUnit))
    columns.erase(place, kUnit.size());
  return columns;
}

}  // namespace

RecordingConventions PoseRecording::with_columns(RecordingConventions mended) const {
  if (columns.empty() || (!named_quaternion_order(columns) && !mended.columns.empty())) return mended;
  mended.columns =
      with_quaternion_order(columns, bare_order(mended.columns).value_or(mended.w_first ? kWFirst : kWLast));
  mended.w_first = false;
  return mended;
}

std::vector<std::string> mends_in_words(const RecordingConventions& mended) {
  std::vector<std::string> words;
  if (mended.scale != 1) words.push_back(fmt::format("{:g} metres per unit", mended.scale));
  if (mended.left_handed) words.emplace_back("Unity's left-handed axes");
  if (mended.inverted) words.emplace_back("inverted poses");
  if (!mended.columns.empty())
    words.push_back("the columns " + mended.columns);
  else if (mended.w_first)
    words.emplace_back("w first in the quaternion");
  return words;
}

void RecordingOptions::declare(Options& options, const std::string& help, bool required) {
  const std::string name = "--" + role_;
  options.text(name, "SOURCE", path_, help + ": a file, BAG:/topic or BAG:/tf:PARENT.CHILD", required);
  options.choice(name + "-frame", frame_, {"ros", "unity"},
                 "unity converts left-handed poses: (x, y, z) = (z, -x, y)");
  options.choice(name + "-quaternion", quaternion_, {"xyzw", "wxyz"},
                 "The quaternion's order; it overrides a header");
  frame_.clear();
  quaternion_.clear();
  options.text(name + "-columns", "NAMES", columns_,
               "The file's header, as in t,x,y,z,qx,qy,qz,qw; also rx,ry,rz, roll,pitch,yaw, a,b,c, w,p,r, "
               "and _ to skip one");
  options.text(name + "-scale", "X", scale_,
               role_ == "device" ? "Metres per unit (0.001 for millimetres); auto for a monocular device"
                                 : "Metres per unit (0.001 for millimetres)");
  options.flag(name + "-inverted", inverted_, "The file holds the fixed frame's pose in the moving one");
  options.choice(name + "-time-unit", time_unit_, {"auto", "s", "ms", "us", "ns"}, "The stamps' unit");
  options.text(name + "-times", "FILE", times_,
               "Stamps for a KITTI file (default: NAME_times.txt or times.txt beside it)");
}

std::vector<std::string> RecordingOptions::adopt(const RecordingConventions& mended) {
  adopted_ = mended;
  adopted_.columns.clear();
  if (columns_.empty()) {
    adopted_order_ = bare_order(mended.columns);
    if (!adopted_order_) columns_ = mended.columns;
    // The option repeats what the columns say, and must not scale the positions again.
    if (mended.scale == 1 && conventions().scale == kMillimetre) columns_ = without_millimetres(columns_);
  } else {
    adopted_.w_first = false;
  }
  std::vector<std::string> warnings;
  const auto overruled = [&](bool differs, const char* option, const std::string& found) {
    if (differs)
      warnings.push_back(
          fmt::format("--{}-{} overrules the calibration, which was made with {}.", role_, option, found));
  };
  const PoseConventions used = conventions();
  overruled(mended.scale != 1 && std::abs(used.scale / mended.scale - 1) > 1e-9, "scale",
            fmt::format("{:g} metres per unit", mended.scale));
  overruled(mended.left_handed && !used.unity, "frame", "left-handed poses");
  overruled(mended.w_first && quaternion_ == "xyzw", "quaternion", "w first");
  return warnings;
}

std::optional<TimeUnit> RecordingOptions::time_unit() const {
  if (time_unit_ == "auto") return std::nullopt;
  if (time_unit_ == "s") return TimeUnit::kSeconds;
  return time_unit_ == "ms"   ? TimeUnit::kMilliseconds
         : time_unit_ == "us" ? TimeUnit::kMicroseconds
                              : TimeUnit::kNanoseconds;
}

PoseConventions RecordingOptions::conventions() const {
  const double scale = scale_is_unknown() && role_ == "device"
                           ? 1
                           : number_of("--" + role_ + "-scale", scale_).value_or(adopted_.scale);
  if (!(scale > 1e-9 && scale < 1e9))
    throw InputError(fmt::format("--{}-scale is {}, but must be from 1e-9 to 1e9.", role_, scale_));
  return {.scale = scale,
          .unity = frame_.empty() ? adopted_.left_handed : frame_ == "unity",
          .w_first = quaternion_.empty() ? adopted_.w_first : quaternion_ == "wxyz",
          .inverted = inverted_ || adopted_.inverted};
}

PoseSource RecordingOptions::source() const {
  PoseSource source{.path = path_, .conventions = conventions()};
  source.options.time_unit = time_unit();
  if (!times_.empty()) source.options.times = times_;
  source.options.columns = columns_;
  return source;
}

PoseRecording RecordingOptions::finish(PoseLog log, const std::string& guessed_columns) const {
  const PoseConventions used = conventions();
  const std::string& columns = is_bag_source(path_) || !guessed_columns.empty() ? guessed_columns : columns_;
  const bool named = log.quaternion_is_named;
  const std::optional<int> by_names = !columns.empty() ? named_quaternion_order(columns)
                                      : named          ? quaternion_order_in_file(path_)
                                                       : std::nullopt;
  // A guess that spells w last was made with the conventions already applied.
  const bool reordered = used.w_first && (!named || (!guessed_columns.empty() && by_names == kWLast));
  FileReading as_read{
      .quaternion_order = (by_names.value_or(kWLast) + (reordered ? 1 : 0)) % kQuaternionOrders,
      .left_handed = used.unity,
      .inverted = used.inverted,
      .scale = used.scale};
  if (named && (columns.empty() || !by_names)) as_read.named_order = as_read.quaternion_order;

  FileReading wanted = as_read;
  wanted.quaternion_order = adopted_order_.value_or(as_read.quaternion_order);
  if (!quaternion_.empty() && (by_names || !named)) {
    wanted.quaternion_order = quaternion_ == "wxyz" ? kWFirst : kWLast;
    if (wanted.named_order && wanted.named_order != wanted.quaternion_order) {
      log.warnings.push_back(fmt::format("{}: --{}-quaternion {} overrides the header, which says {}.", path_,
                                         role_, quaternion_, quaternion_columns(*wanted.named_order)));
    }
  } else if (quaternion_ == "wxyz") {
    log.warnings.push_back(
        fmt::format("{0}: --{1}-quaternion was ignored, because the file's layout fixes the order. "
                    "--{1}-columns overrides that.",
                    path_, role_));
  }
  for (StampedPose& pose : log.poses) pose.pose = reread(pose.pose, as_read, wanted);
  return {std::move(log), wanted, columns};
}

PoseRecording RecordingOptions::read_recording() const {
  const PoseSource from = source();
  return finish(converted(read_poses(from.path, from.options), from.conventions));
}

FloorLog RecordingOptions::read_floor(const std::string& file) const {
  FloorLog log = read_floor_readings(file, time_unit());
  PoseConventions used = conventions();
  if (scale_.empty() && used.scale == kMillimetre) {
    // As in `calibrate`, poses that were found to be in millimetres may come with a floor in metres.
    std::vector<double> heights;
    heights.reserve(log.readings.size());
    for (const FloorReading& reading : log.readings) heights.push_back(reading.point_in_device.norm());
    if (median(heights) < kMisreadingTuning.highest_device) used.scale = 1;
  }
  return converted(std::move(log), used);
}

}  // namespace plumbline
