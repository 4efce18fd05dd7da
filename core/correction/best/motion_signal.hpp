#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "attitude.hpp"
#include "model.hpp"

namespace plumbline {

/// What one stream says of the head's motion, on a regular grid of times, in terms that hardly depend on the
/// base or on a slip: the change of tilt and of height over a span, and the change of the change of heading
/// and of position.
class MotionSignal {
 public:
  static constexpr int kValues = 8;
  static constexpr int kChannels = 4;    ///< Tilt (three values), height, heading and position (three).
  static constexpr int kCapacity = 256;  ///< Steps. It holds the longest lag with the longest lead.

  struct Sample {
    Eigen::Array<float, kValues, 1> values = Eigen::Array<float, kValues, 1>::Zero();
    bool valid = false;
  };

  /// Takes the head's rotation with the device's position.
  void add(double time, const Pose& pose);
  /// What follows does not continue what came before.
  void interrupt() { last_time_ = -INFINITY; }

  [[nodiscard]] std::optional<std::int64_t> newest() const { return newest_; }
  /// Not valid outside what is held.
  [[nodiscard]] const Sample& at(std::int64_t index) const;

 private:
  /// Sums of the moves so far.
  struct Path {
    Vector3 tilt = Vector3::Zero();
    double heading = 0;
    Vector3 position = Vector3::Zero();
    Quaternion rotation = Quaternion::Identity();

    void approach(const Path& other, double fraction);
  };

  static size_t slot(std::int64_t index) { return static_cast<size_t>(index) % kCapacity; }
  void close_step();

  std::vector<Path> paths_ = std::vector<Path>(kCapacity);
  std::vector<Sample> samples_ = std::vector<Sample>(kCapacity);
  std::optional<std::int64_t> newest_;
  std::int64_t unbroken_ = 0;  ///< Steps since the last gap.
  double last_time_ = -INFINITY;
  double smoothed_until_ = 0;
  Pose last_pose_;
  Path last_;
  Path smooth_;
};

}  // namespace plumbline
