#include "floor_fit.hpp"

#include <algorithm>

namespace plumbline {
namespace {

/// How long the fit remembers, and which readings it doubts.
struct FloorFitTuning {
  /// s. Long, since the map's tilt changes slowly.
  double normal_memory = 30;
  /// s. Short, since the height jumps with the map.
  double point_memory = 1;
  /// For each reading, of the quick normal that shows a sudden tilt.
  double recent_gain = 0.05;
  /// For each reading, of the scatter. Slower, so that a tilt does not pass for noise.
  double scatter_gain = 0.01;
  /// With fewer, the scatter is not yet known.
  double readings_before_clipping = 10;
  /// Few honest readings deviate by more.
  double clipping_sigmas = 3;
  /// Four sigmas of the quick normal, which noise all but never reaches.
  double tilt_squared_sigmas = 16;
  /// rad^2. Exact readings must not make every deviation an outlier or a tilt.
  double least_scatter = 1e-8;
};
constexpr FloorFitTuning kFloorFit;

}  // namespace

void FloorFit::add(const Pose& map_from_device, const FloorReading& reading) {
  const double step = count_ == 0 ? 0 : std::max(0.0, reading.time - last_time_);
  last_time_ = reading.time;
  count_ = count_ * std::exp(-step / kFloorFit.normal_memory) + 1;
  const Vector3 normal = -(map_from_device.rotation * reading.point_in_device).normalized();
  Vector3 deviation = normal - normal_;
  // A reading of a table top or a wall pulls no harder than a merely noisy one.
  if (count_ > kFloorFit.readings_before_clipping)
    deviation *= std::min(1.0, kFloorFit.clipping_sigmas * std::sqrt(scatter_ + kFloorFit.least_scatter) /
                                   (deviation.norm() + 1e-12));
  if (count_ > 1)
    scatter_ += std::max(1 / count_, kFloorFit.scatter_gain) * (deviation.squaredNorm() - scatter_);
  recent_normal_ += std::max(1 / count_, kFloorFit.recent_gain) * (normal_ + deviation - recent_normal_);
  normal_ += deviation / count_;
  point_ += std::clamp(step / kFloorFit.point_memory, 1 / count_, 1.0) *
            (map_from_device * reading.point_in_device - point_);
  // Recent readings that agree with each other but not with the past mean that the map has tilted.
  if ((recent_normal_ - normal_).squaredNorm() >
      kFloorFit.tilt_squared_sigmas * kFloorFit.recent_gain / 2 * scatter_ + kFloorFit.least_scatter) {
    normal_ = recent_normal_;
    count_ = std::min(count_, 1 / kFloorFit.recent_gain);
  }
}

}  // namespace plumbline
