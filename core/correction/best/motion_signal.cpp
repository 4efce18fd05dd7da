#include "motion_signal.hpp"

#include "correction/history.hpp"

namespace plumbline {

void MotionSignal::Path::approach(const Path& other, double fraction) {
  tilt += fraction * (other.tilt - tilt);
  heading += fraction * (other.heading - heading);
  position += fraction * (other.position - position);
  rotation = other.rotation;
}

const MotionSignal::Sample& MotionSignal::at(std::int64_t index) const {
  static const Sample kNone;
  return newest_ && index <= *newest_ && index > *newest_ - kCapacity ? samples_[slot(index)] : kNone;
}

void MotionSignal::close_step() {
  constexpr auto kSpan =
      static_cast<std::int64_t>(kLag.span / kLag.step + 0.5);  // NOLINT(bugprone-incorrect-roundings)
  const std::int64_t index = ++*newest_;
  const Path& now = paths_[slot(index)] = smooth_;
  const Path& before = paths_[slot(index - kSpan)];
  const Path& earlier = paths_[slot(index - 2 * kSpan)];
  Vector3 swerve = now.position - 2 * before.position + earlier.position;
  swerve.z() = 0;
  Eigen::Array<double, kValues, 1> values;
  values << now.tilt - before.tilt, now.position.z() - before.position.z(),
      now.heading - 2 * before.heading + earlier.heading, before.rotation.conjugate() * swerve;
  samples_[slot(index)] = {values.cast<float>(), ++unbroken_ * kLag.step > 2 * (kLag.span + kLag.smoothing)};
}

void MotionSignal::add(double time, const Pose& pose) {
  const auto index = static_cast<std::int64_t>(std::floor(time / kLag.step + 1e-3));
  Path path{last_.tilt, last_.heading, pose.translation, pose.rotation};
  if (time - last_time_ > History<Pose>::kLongestStep) {
    const std::int64_t missed = newest_ ? std::min<std::int64_t>(index - *newest_, kCapacity) : 0;
    for (std::int64_t i = 0; i < missed; ++i) samples_[slot(index - i)].valid = false;
    newest_ = index;
    unbroken_ = 0;
    smooth_ = path;
  } else {
    const HeadMove move(last_pose_, pose);
    path.tilt += move.tilt;
    path.heading += move.turn;
    // The low-pass filter's exact response to a straight line, so that the stream's rate adds no delay.
    const auto smooth_until = [&](double until) {
      const double steps = (until - smoothed_until_) / kLag.smoothing;
      if (steps < 1e-6) return;
      const double gain = -std::expm1(-steps);
      const double centre = smoothed_until_ + (until - smoothed_until_) * (1 / gain - 1 / steps);
      Path input = last_;
      input.approach(path, (centre - last_time_) / (time - last_time_));
      smooth_.approach(input, gain);
      smoothed_until_ = until;
    };
    while (*newest_ < index) {
      smooth_until(std::min(time, (*newest_ + 1) * kLag.step));
      smooth_.rotation = last_.rotation.slerp(
          std::clamp((smoothed_until_ - last_time_) / (time - last_time_), 0.0, 1.0), path.rotation);
      close_step();
    }
    smooth_until(time);
  }
  smoothed_until_ = last_time_ = time;
  last_pose_ = pose;
  last_ = path;
}

}  // namespace plumbline
