#include "recording.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "engine/shipped.hpp"
#include "geometry/rotation.hpp"
#include "io/bags/bag_sources.hpp"
#include "io/recordings/joint_rows.hpp"

namespace plumbline {
namespace {

constexpr Shipped kSamples{"recording", "assets/samples", ".tum"};
/// s; the least that is worth playing.
constexpr double kShortest = 1;
/// s. A longer gap hides motion that the bridge across it does not have.
constexpr double kNotableGap = 1;
/// s on each side of a reversal over which the playing slows down, which spares the body a jolt.
constexpr double kReversal = 0.5;

/// Fowler, Noll and Vo's hash, of numbers.
class Digest {
 public:
  void add(double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    for (int shift = 0; shift < 64; shift += 8) hash_ = (hash_ ^ ((bits >> shift) & 0xFFU)) * 16777619U;
  }
  [[nodiscard]] int number() const { return static_cast<int>(hash_ >> 1U); }

 private:
  std::uint32_t hash_ = 2166136261U;
};

RecordingSpan span_of(const std::string& source, const SmoothSignal& signal, const Digest& digest,
                      const std::vector<std::string>& reader_warnings, KeyWarnings& warnings) {
  for (const std::string& warning : reader_warnings) warnings.push_back({warning, warning});
  if (signal.longest_gap() > kNotableGap) {
    warnings.push_back(
        {source + " gap",
         fmt::format("{}: it has gaps of up to {:.1f} s, which are crossed in a straight line.", source,
                     signal.longest_gap())});
  }
  return {source, signal.start(), signal.end(), {"motion in " + source, digest.number()}};
}

template <typename Smooth, typename Rows>
Smooth smoothed(const std::string& source, const Rows& rows) {
  try {
    return Smooth(rows);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source, error.what()));
  }
}

}  // namespace

std::string resolve_source(std::string& source, const std::filesystem::path& folder) {
  auto bag = parse_bag_source((folder / source).string());
  if (!bag || !std::filesystem::exists(bag->path)) {
    const auto in_working_folder = parse_bag_source(source);
    if (in_working_folder && std::filesystem::exists(in_working_folder->path)) bag = in_working_folder;
  }
  if (!bag) return resolve_file(kSamples, folder, source).string();
  source = std::filesystem::absolute(bag->path).lexically_normal().string();
  if (!bag->part.empty()) source += ":" + bag->part;
  return source;
}

JointVector RecordedJoints::at(double time) const {
  JointVector values(joints.size());
  for (int i = 0; i < values.size(); ++i) values[i] = joints[i].at(time)[0];
  return values;
}

RecordedPoses load_poses(std::string& source, const std::filesystem::path& folder, KeyWarnings& warnings) {
  const PoseLog log = read_poses(resolve_source(source, folder));
  if (log.stamps_ns.empty())
    throw InputError(source + ": the poses have no stamps, so they are no motion. Add a column of times.");
  Digest digest;
  for (const auto& [time, pose] : log.poses) {
    digest.add(time);
    for (const double value : pose.translation) digest.add(value);
    for (const double value : pose.rotation.coeffs()) digest.add(value);
  }
  auto path = smoothed<SmoothTrajectory>(source, log.poses);
  RecordingSpan span = span_of(source, path.position(), digest, log.warnings, warnings);
  return {std::move(path), std::move(span)};
}

RecordedJoints load_joints(std::string& source, const std::filesystem::path& folder, const RobotModel& robot,
                           KeyWarnings& warnings) {
  if (robot.chain.empty()) {
    throw InputError(fmt::format(
        "no joint moves the head of {}. Choose another 'robot' or 'head_link', or clear 'motion.joints'.",
        quote(robot.name)));
  }
  const JointLog log = read_joint_rows(resolve_source(source, folder), robot);
  Digest digest;
  RecordedJoints recorded;
  for (int i = 0; i < std::ssize(robot.chain); ++i) {
    const bool wraps = robot.chain_joint(i).kind == Joint::Kind::kContinuous;
    std::vector<Sample> samples;
    for (const auto& [time, joints] : log.rows) {
      digest.add(time);
      digest.add(joints[i]);
      const double before = samples.empty() ? joints[i] : samples.back().values[0];
      samples.push_back(
          {time, Channels::Constant(1, wraps ? before + wrap_angle(joints[i] - before) : joints[i])});
    }
    recorded.joints.push_back(smoothed<SmoothSignal>(source, samples));
  }
  recorded.span = span_of(source, recorded.joints.front(), digest, log.warnings, warnings);
  return recorded;
}

std::vector<double> playing_times(const RecordingSpan& span, double start, double duration,
                                  const std::string& duration_key, Testbed& testbed) {
  const double length = span.end - span.start - start;
  if (length < kShortest) {
    throw InputError(fmt::format(
        "{} lasts {:.4g} s, which leaves under {:g} s after 'motion.start'. Lower it, or record for longer.",
        span.name, span.end - span.start, kShortest));
  }
  // A file of a nominal minute ends a sample short of it, which is no reason to turn back.
  const bool reverses = duration > length + kReversal / 2;
  if (reverses) {
    testbed.warnings.push_back(
        {duration_key,
         fmt::format("'{}' is longer than the {:.4g} s that the recording has from 'motion.start' "
                     "on, so it is played forwards and backwards. That adds readings, but no new poses.",
                     duration_key, length)});
  }
  std::vector<double> times(std::max<std::int64_t>(1, testbed.ticks(duration > 0 ? duration : length)) + 1);
  for (size_t tick = 0; tick < times.size(); ++tick) {
    const double time = static_cast<double>(tick) / testbed.simulator.rate;
    double place = std::min(time, length);
    if (reverses && time > length / 2) {
      // A triangular wave, with parabolas for corners.
      const auto rounding = [](double apart) {
        return square(std::max(0.0, kReversal - apart)) / (2 * kReversal);
      };
      place = std::abs(std::remainder(time, 2 * length));
      place += rounding(place) - rounding(length - place);
    }
    times[tick] = span.start + start + place;
  }
  return times;
}

}  // namespace plumbline
