#include "plumbline/localizer.hpp"

#include <fmt/format.h>

#include "corrector.hpp"
#include "floor_fit.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

bool is_rigid(const Pose& pose) {
  return std::abs(pose.rotation.squaredNorm() - 1) < 0.02 && pose.translation.allFinite();
}
bool is_stamp(double time) { return std::abs(time) < 1e12; }
Pose normalized(const Pose& pose) { return {pose.rotation.normalized(), pose.translation}; }

}  // namespace

struct Localizer::Parts {
  Inputs inputs;
  FloorFit floor_fit;
  std::unique_ptr<Corrector> corrector;
};

Localizer::Localizer(const Pose& head_from_device, const LocalizerOptions& options)
    : Localizer(head_from_device, options, name_of(options.correction)) {}

Localizer::Localizer(const Pose& head_from_device, const LocalizerOptions& options,
                     std::string_view correction)
    : parts_(std::make_unique<Parts>()) {
  if (!is_rigid(head_from_device))
    throw InputError(
        "head_from_device is not a rigid pose. Give a unit quaternion and a finite translation.");
  if (!(options.longest_lag >= 0 && options.longest_lag <= 2)) {
    throw InputError(fmt::format("longest_lag is {}, but must be from 0 to 2 s.", options.longest_lag));
  }
  if (!(options.recalibrate_above > 0))
    throw InputError(fmt::format("recalibrate_above is {}, but must be above 0.", options.recalibrate_above));
  parts_->corrector =
      corrections().at(correction).make({parts_->inputs, normalized(head_from_device), options});
}

Localizer::Localizer(Localizer&&) noexcept = default;
Localizer& Localizer::operator=(Localizer&&) noexcept = default;
Localizer::~Localizer() = default;

void Localizer::add_head(double time, const Pose& foot_from_head) {
  if (!is_stamp(time) || !is_rigid(foot_from_head)) return;
  if (parts_->inputs.foot_from_head.add(time, normalized(foot_from_head))) parts_->corrector->on_head();
}

void Localizer::add_odometry(double time, const PlanarPose& odom_from_foot) {
  if (!is_stamp(time) || !std::isfinite(odom_from_foot.x + odom_from_foot.y + odom_from_foot.yaw)) return;
  if (parts_->inputs.odom_from_foot.add(time, odom_from_foot)) parts_->corrector->on_odometry();
}

void Localizer::add_device(double time, const Pose& map_from_device) {
  if (!is_stamp(time) || !is_rigid(map_from_device)) return;
  if (parts_->inputs.map_from_device.add(time, normalized(map_from_device))) parts_->corrector->on_device();
}

void Localizer::set_floor(const FloorPlane& floor) {
  const double length = floor.normal.norm();
  if (!(length > 0) || !std::isfinite(length + floor.offset)) return;
  parts_->inputs.floor = {floor.normal / length, floor.offset / length};
  parts_->corrector->on_floor();
}

void Localizer::add_floor_reading(const FloorReading& reading) {
  const History<Pose>& device = parts_->inputs.map_from_device;
  if (device.empty() || !is_stamp(reading.time) || !std::isnormal(reading.point_in_device.norm())) return;
  if (reading.time - device.latest().time > History<Pose>::kLongestStep) return;
  parts_->floor_fit.add(device.near(reading.time), reading);
  set_floor(parts_->floor_fit.plane());
}

std::optional<FootEstimate> Localizer::estimate(double time) {
  return is_stamp(time) ? parts_->corrector->estimate(time) : std::nullopt;
}

}  // namespace plumbline
