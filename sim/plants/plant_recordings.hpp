#pragma once

#include <cstring>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "plant.hpp"

namespace plumbline {

/// One tick of a plant: what it was asked, and where that left it.
struct RecordedTick {
  JointVector joint_targets;
  BaseTwist wheels;
  JointVector joints;
  PlantState state;
  size_t repeats = 0;  ///< How many of the next ticks have the same command. The store counts them.

  /// Compares bits, so that even the sign of a zero counts.
  [[nodiscard]] bool was_asked(const JointVector& targets, const BaseTwist& velocity) const {
    const auto same_bits = [](const void* one, const void* other, size_t bytes) {
      return std::memcmp(one, other, bytes) == 0;
    };
    return targets.size() == joint_targets.size() && same_bits(&velocity, &wheels, sizeof wheels) &&
           same_bits(targets.data(), joint_targets.data(), targets.size() * sizeof(double));
  }
};

/// A plant's run from its start.
struct PlantRecording {
  std::string world;  ///< Its world_key().
  PlantState start;
  std::vector<RecordedTick> ticks;
};

/// The recordings that were used last, for all threads. A stored recording never changes.
class PlantRecordings {
 public:
  struct Limits {
    size_t recordings = 16;   ///< A sweep runs its cells in order, so it needs few at a time.
    size_t ticks = 1 << 16;   ///< In one recording, and so in each running plant: 11 minutes at 100 Hz.
    size_t bytes = 64 << 20;  ///< In all of them: three of the longest.
  };

  /// The one that every Simulator of the process uses.
  static PlantRecordings& shared();

  /// The last used recording of this world, or null.
  std::shared_ptr<const PlantRecording> find(const std::string& world);
  /// One that has the commands of `past` and then this command, or null.
  std::shared_ptr<const PlantRecording> find(const std::string& world, std::span<const RecordedTick> past,
                                             const JointVector& joint_targets, const BaseTwist& wheels);
  /// Keeps it, unless another begins with all of it, and drops the least recently used beyond the limits.
  void add(std::shared_ptr<PlantRecording> recording) noexcept;

  /// Forgets everything. With a limit of no recordings, each plant runs its own physics.
  void reset(const Limits& limits);
  [[nodiscard]] Limits limits() const;
  [[nodiscard]] size_t bytes() const;
  /// How many plants have run their own physics on an open floor since the last reset.
  [[nodiscard]] size_t simulated_runs() const;

 private:
  PlantRecordings() { reset({}); }
  template <typename Predicate>
  std::shared_ptr<const PlantRecording> use_first(const std::string& world, Predicate suits);

  mutable std::mutex mutex_;
  Limits limits_;
  std::vector<std::shared_ptr<const PlantRecording>> recordings_;  ///< The last used comes first.
  size_t simulated_runs_ = 0;
};

}  // namespace plumbline
