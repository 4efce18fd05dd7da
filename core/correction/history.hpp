#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "geometry/rotation.hpp"
#include "plumbline/measurements.hpp"

namespace plumbline {

/// The last few seconds of a pose, in memory taken once.
template <typename Value>
class History {
 public:
  struct Entry {
    double time = 0;
    Value value;
  };

  /// False for a stamp that is not newer than the last.
  bool add(double time, const Value& value) {
    if (!empty() && !(time > latest().time)) return false;
    // From a very fast sensor, the newest entry is replaced until it has moved on far enough to keep.
    if (end_ > 1 && latest().time - (*this)[end_ - 2].time < kLeastStep) --end_;
    entries_[end_++ % kCapacity] = {time, value};
    return true;
  }

  [[nodiscard]] bool empty() const { return end_ == 0; }
  /// Entries are numbered from the first ever added; these are the ones still held.
  [[nodiscard]] std::int64_t begin() const { return std::max<std::int64_t>(0, end_ - kCapacity); }
  [[nodiscard]] std::int64_t end() const { return end_; }
  [[nodiscard]] const Entry& operator[](std::int64_t index) const { return entries_[index % kCapacity]; }
  [[nodiscard]] const Entry& latest() const { return (*this)[end_ - 1]; }

  /// Interpolated; nothing outside the history or inside a gap.
  [[nodiscard]] std::optional<Value> at(double time) const {
    if (empty() || time > latest().time || time < (*this)[begin()].time) return std::nullopt;
    std::int64_t low = begin();
    std::int64_t high = end_ - 1;
    if (time == latest().time) return latest().value;
    while (high - low > 1) ((*this)[(low + high) / 2].time <= time ? low : high) = (low + high) / 2;
    const double step = (*this)[high].time - (*this)[low].time;
    if (step > kLongestStep) return std::nullopt;
    return interpolate((*this)[low].value, (*this)[high].value, (time - (*this)[low].time) / step);
  }

  /// Like at(), but past the end it carries the last step on by at most its own length. Needs an entry.
  [[nodiscard]] Value near(double time) const {
    if (time < latest().time) return at(time).value_or(latest().value);
    if (end_ < 2 || time == latest().time) return latest().value;
    const Entry& before = (*this)[end_ - 2];
    const double step = latest().time - before.time;
    return step > kLongestStep
               ? latest().value
               : interpolate(before.value, latest().value, std::min((time - before.time) / step, 2.0));
  }

  static constexpr double kLongestStep = 0.26;

 private:
  static constexpr std::int64_t kCapacity = 1024;
  static constexpr double kLeastStep = 0.003;

  std::vector<Entry> entries_ = std::vector<Entry>(kCapacity);
  std::int64_t end_ = 0;
};

/// What a Localizer has been told.
struct Inputs {
  History<Pose> foot_from_head;
  History<Pose> map_from_device;
  History<PlanarPose> odom_from_foot;
  FloorPlane floor;

  [[nodiscard]] bool has_head_and_device() const {
    return !foot_from_head.empty() && !map_from_device.empty();
  }
  [[nodiscard]] bool has_odometry(double time) const {
    return !odom_from_foot.empty() &&
           time - odom_from_foot.latest().time < 2 * History<PlanarPose>::kLongestStep;
  }
};

}  // namespace plumbline
