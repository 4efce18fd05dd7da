#pragma once

#include <array>
#include <cstdint>

#include "plumbline/simulator.hpp"

namespace plumbline {

/// Stored results replay only while each source keeps its number: add new ones at the end.
enum class NoiseSource : std::uint32_t {
  kJointAngle,
  kJointJitter,
  kDevicePosition,
  kDeviceOrientation,
  kDeviceDrift,
  kDeviceEvents,
  kDeviceJump,
  kDeviceBias,
  kFloorPoint,
  kFloorPlane,
  kOdometry,
  kDepth,
  kLaser,
  kWalkers,
  kSighting,
  kFilter,
  kJointStall,
  kDeviceJitter,
  kDeviceStall,
  kDeviceWander,
  kMount,
  kOdometrySideways,
  kTapeMeasure,
};

/// Counter-based random numbers: a draw depends on the seed, trial, source, tick and index alone.
class NoiseStream {
 public:
  NoiseStream(TrialId trial, NoiseSource source) : trial_(trial), source_(source) {}

  /// Four independent draws from (0, 1).
  [[nodiscard]] std::array<double, 4> uniform(std::int64_t tick, std::uint32_t index = 0) const;
  /// Four independent standard normal draws.
  [[nodiscard]] std::array<double, 4> normal(std::int64_t tick, std::uint32_t index = 0) const;
  [[nodiscard]] Vector3 normal3(std::int64_t tick, std::uint32_t index = 0) const;

 private:
  TrialId trial_;
  NoiseSource source_;
};

}  // namespace plumbline
