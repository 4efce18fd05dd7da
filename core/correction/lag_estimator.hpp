#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "plumbline/pose.hpp"

namespace plumbline {

/// Finds the delay at which the joints best explain the device's changes of tilt and heading. It keeps a
/// fading sum of squares for every delay on a 10 ms grid, so it needs no first guess and cannot get stuck.
class LagEstimator {
 public:
  explicit LagEstimator(double longest_lag);

  /// The head's attitude by one of the two sources.
  struct Attitude {
    Vector3 up_in_head = Vector3::UnitZ();
    double heading = 0;
  };
  void add_joints(double time, const Attitude& attitude) { joints_.add(time, attitude); }
  /// With `base_is_known`, the base's own heading has been taken out.
  void add_device(double time, const Attitude& attitude, bool base_is_known);
  void update();

  [[nodiscard]] bool known() const { return known_; }
  [[nodiscard]] double lag() const { return lag_; }
  [[nodiscard]] double sigma() const { return sigma_; }

 private:
  /// How an attitude changed over the last few steps: the up vector, the heading, and the heading's change of
  /// rate.
  struct Change {
    std::array<float, 3> tilt{};
    std::array<float, 2> heading{};
    bool valid = false;
  };

  /// Attitudes resampled on the grid.
  class Channel {
   public:
    void add(double time, Attitude attitude);
    [[nodiscard]] std::optional<std::int64_t> newest() const { return newest_; }
    [[nodiscard]] const Change& at(std::int64_t index) const { return changes_[slot(index)]; }

   private:
    static constexpr size_t kCapacity = 512;
    static size_t slot(std::int64_t index) { return static_cast<size_t>(index) % kCapacity; }

    std::vector<Attitude> attitudes_ = std::vector<Attitude>(kCapacity);
    std::vector<Change> changes_ = std::vector<Change>(kCapacity);
    std::optional<std::int64_t> newest_;
    std::int64_t unbroken_ = 0;  ///< Steps since the last gap.
    double last_time_ = 0;
    Attitude last_;
  };

  struct Cost {
    double tilt = 0;
    double heading = 0;
    double count = 0;
  };

  void accumulate(std::int64_t index);
  void locate_minimum();

  Channel joints_;
  Channel device_;
  bool base_is_known_ = false;
  std::vector<Cost> costs_;
  std::optional<std::int64_t> compared_;
  bool known_ = false;
  double lag_ = 0;
  double sigma_ = INFINITY;
};

}  // namespace plumbline
