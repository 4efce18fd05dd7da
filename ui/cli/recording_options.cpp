#include "recording_options.hpp"

#include <fmt/format.h>

namespace plumbline {

void RecordingOptions::declare(Options& options, const std::string& help, bool required) {
  const std::string name = "--" + role_;
  options.text(name, "FILE", path_, help, required);
  options.choice(name + "-frame", frame_, {"ros", "unity"},
                 "unity converts left-handed poses: (x, y, z) = (z, -x, y)");
  options.choice(name + "-quaternion", quaternion_, {"xyzw", "wxyz"}, "The order in a file without a header");
  options.text(name + "-scale", "X", scale_,
               role_ == "device" ? "Metres per unit (0.001 for millimetres); auto for a monocular device"
                                 : "Metres per unit (0.001 for millimetres)");
  options.flag(name + "-inverted", inverted_, "The file holds the fixed frame's pose in the moving one");
  options.choice(name + "-time-unit", time_unit_, {"auto", "s", "ms", "us", "ns"}, "The stamps' unit");
  options.text(name + "-times", "FILE", times_,
               "Stamps for a KITTI file (default: NAME_times.txt or times.txt beside it)");
}

std::optional<TimeUnit> RecordingOptions::time_unit() const {
  if (time_unit_ == "auto") return std::nullopt;
  if (time_unit_ == "s") return TimeUnit::kSeconds;
  return time_unit_ == "ms"   ? TimeUnit::kMilliseconds
         : time_unit_ == "us" ? TimeUnit::kMicroseconds
                              : TimeUnit::kNanoseconds;
}

PoseConventions RecordingOptions::conventions() const {
  const double scale =
      scale_is_unknown() && role_ == "device" ? 1 : number_of("--" + role_ + "-scale", scale_).value_or(1);
  if (!(scale > 1e-9 && scale < 1e9))
    throw InputError(fmt::format("--{}-scale is {}, but must be from 1e-9 to 1e9.", role_, scale_));
  return {
      .scale = scale, .unity = frame_ == "unity", .w_first = quaternion_ == "wxyz", .inverted = inverted_};
}

PoseLog RecordingOptions::read() const {
  PoseLog log = read_poses(
      path_, {time_unit(), times_.empty() ? std::nullopt : std::optional<std::filesystem::path>(times_)});
  if (quaternion_ == "wxyz" && log.quaternion_is_named) {
    log.warnings.push_back(fmt::format(
        "{}: --{}-quaternion was ignored, because the file's layout fixes the order.", path_, role_));
  }
  return converted(std::move(log), conventions());
}

FloorLog RecordingOptions::read_floor(const std::string& file) const {
  FloorLog log = read_floor_readings(file, time_unit());
  return converted(std::move(log), conventions());
}

}  // namespace plumbline
