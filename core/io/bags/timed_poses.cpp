#include "timed_poses.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "io/text/input_limits.hpp"

namespace plumbline {
namespace {

constexpr std::int64_t kSecond = 1'000'000'000;
/// The year 2096. Times are held under it, so that their sums and differences cannot overflow.
constexpr std::int64_t kLatest = 4'000'000'000 * kSecond;
/// A step longer than a second, and than this many usual ones, is a gap.
constexpr double kGapSteps = 10;

std::int64_t stamp_of(const TimedPose& row) { return row.time.stamp_ns; }

std::int64_t median(std::vector<std::int64_t> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

void keep_main_clock(std::vector<TimedPose>& rows, const std::string& name,
                     std::vector<std::string>& warnings) {
  std::vector<MessageTimes> times;
  times.reserve(rows.size());
  for (const TimedPose& row : rows) times.push_back({row.time.stamp_ns, row.time.logged_ns, times.size()});
  keep_main_clock(times, name, warnings);
  for (size_t i = 0; i < times.size(); ++i) rows[i] = rows[times[i].place];
  rows.erase(rows.begin() + std::ssize(times), rows.end());
}

}  // namespace

MessageTime::MessageTime(std::int64_t stamp, std::int64_t logged)
    : stamp_ns(std::clamp<std::int64_t>(stamp, 0, kLatest)),
      logged_ns(std::clamp<std::int64_t>(logged, 0, kLatest)) {}

std::int64_t clock_shift(std::vector<MessageTime> reference, const std::vector<MessageTime>& other) {
  std::ranges::sort(reference, {}, &MessageTime::logged_ns);
  std::vector<std::int64_t> shifts;
  for (const MessageTime& time : other) {
    const auto after = std::ranges::upper_bound(reference, time.logged_ns, {}, &MessageTime::logged_ns);
    if (after == reference.begin() || after == reference.end()) continue;
    const MessageTime& before = after[-1];
    const double fraction = static_cast<double>(time.logged_ns - before.logged_ns) /
                            static_cast<double>(after->logged_ns - before.logged_ns);
    const auto since = std::llround(fraction * static_cast<double>(after->stamp_ns - before.stamp_ns));
    shifts.push_back(before.stamp_ns + since - time.stamp_ns);
  }
  return median(std::move(shifts));
}

std::optional<Pose> usable_pose(const Pose& written) {
  if (!(std::abs(written.rotation.norm() - 1) < 0.1) || !(written.translation.norm() < limits::kCoordinate))
    return std::nullopt;
  return Pose{written.rotation.normalized(), written.translation};
}

bool nearly_equal(const Pose& first, const Pose& second) {
  constexpr double kRounding = 1e-6;  // m and rad
  return (first.translation - second.translation).norm() < kRounding &&
         first.rotation.angularDistance(second.rotation) < kRounding;
}

TimedPoses::TimedPoses(std::vector<TimedPose> rows, const std::string& name,
                       std::vector<std::string>& warnings)
    : rows_(std::move(rows)) {
  if (rows_.empty()) return;
  const auto by_logged = [](const TimedPose& row) { return row.time.logged_ns; };
  if (!std::ranges::is_sorted(rows_, {}, by_logged)) std::ranges::stable_sort(rows_, {}, by_logged);

  // A simulation's clock may start at zero, so a first row proves nothing.
  const auto zeros = std::ranges::count(rows_.begin() + 1, rows_.end(), 0, stamp_of);
  if (2 * zeros >= std::ssize(rows_)) {
    for (TimedPose& row : rows_) row.time.stamp_ns = row.time.logged_ns;
    warnings.push_back(name + " has zero stamps, so the times of recording are used, which come later.");
  } else if (zeros > 0 || (rows_.size() > 1 && stamp_of(rows_[1]) > kOtherClockNs)) {
    if (const size_t count = std::erase_if(rows_, [](const TimedPose& row) { return stamp_of(row) == 0; }))
      warnings.push_back(fmt::format("{}: skipped {} poses whose stamp is zero.", name, count));
  }
  keep_main_clock(rows_, name, warnings);

  if (!std::ranges::is_sorted(rows_, {}, stamp_of)) std::ranges::stable_sort(rows_, {}, stamp_of);
  size_t conflicts = 0;
  const auto repeats = std::ranges::unique(rows_, [&](const TimedPose& first, const TimedPose& second) {
    if (stamp_of(first) != stamp_of(second)) return false;
    conflicts += nearly_equal(first.pose, second.pose) ? 0 : 1;
    return true;
  });
  rows_.erase(repeats.begin(), repeats.end());
  if (conflicts > 0)
    warnings.push_back(
        fmt::format("{}: skipped {} poses that repeat a stamp with another value.", name, conflicts));

  std::vector<std::int64_t> steps;
  for (size_t i = 1; i < rows_.size(); ++i) steps.push_back(stamp_of(rows_[i]) - stamp_of(rows_[i - 1]));
  longest_step_ = std::max<double>(kSecond, kGapSteps * static_cast<double>(median(std::move(steps))));
}

bool TimedPoses::spans(std::int64_t stamp_ns) const {
  return !rows_.empty() && stamp_ns >= stamp_of(rows_.front()) && stamp_ns <= stamp_of(rows_.back());
}

std::optional<Pose> TimedPoses::at(std::int64_t stamp_ns) const {
  if (!spans(stamp_ns)) return std::nullopt;
  const auto after = std::ranges::lower_bound(rows_, stamp_ns, {}, stamp_of);
  if (stamp_of(*after) == stamp_ns) return after->pose;
  const TimedPose& before = after[-1];
  const auto step = static_cast<double>(stamp_of(*after) - stamp_of(before));
  if (step > longest_step_ && !nearly_equal(before.pose, after->pose)) return std::nullopt;
  return interpolate(before.pose, after->pose, static_cast<double>(stamp_ns - stamp_of(before)) / step);
}

std::vector<MessageTime> TimedPoses::times() const {
  std::vector<MessageTime> times;
  times.reserve(rows_.size());
  for (const TimedPose& row : rows_) times.push_back(row.time);
  return times;
}

}  // namespace plumbline
