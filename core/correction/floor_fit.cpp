#include "floor_fit.hpp"

#include <algorithm>

namespace plumbline {

void FloorFit::add(const Pose& map_from_device, const FloorReading& reading) {
  constexpr double kNormalMemory = 30;  // s
  constexpr double kPointMemory = 1;    // s
  constexpr double kRecentGain = 0.05;
  const double step = count_ == 0 ? 0 : std::max(0.0, reading.time - last_time_);
  last_time_ = reading.time;
  count_ = count_ * std::exp(-step / kNormalMemory) + 1;
  const Vector3 normal = -(map_from_device.rotation * reading.point_in_device).normalized();
  Vector3 deviation = normal - normal_;
  // A reading of a table top or a wall pulls no harder than a merely noisy one.
  if (count_ > 10) deviation *= std::min(1.0, 3 * std::sqrt(scatter_ + 1e-8) / (deviation.norm() + 1e-12));
  if (count_ > 1) scatter_ += std::max(1 / count_, 0.01) * (deviation.squaredNorm() - scatter_);
  recent_normal_ += std::max(1 / count_, kRecentGain) * (normal_ + deviation - recent_normal_);
  normal_ += deviation / count_;
  point_ +=
      std::clamp(step / kPointMemory, 1 / count_, 1.0) * (map_from_device * reading.point_in_device - point_);
  // Recent readings that agree with each other but not with the past mean that the map has tilted.
  if ((recent_normal_ - normal_).squaredNorm() > 16 * kRecentGain / 2 * scatter_ + 1e-8) {
    normal_ = recent_normal_;
    count_ = std::min(count_, 1 / kRecentGain);
  }
}

}  // namespace plumbline
