#pragma once

#include "correction/history.hpp"
#include "lag_search.hpp"
#include "mount_filter.hpp"

namespace plumbline {

/// For how long after a device pose the joints are needed to align it.
double wait_for(const Lag& lag);

/// The joints at a device pose's instant, with the delay and the filter undone. Nothing in a gap of the
/// joints.
std::optional<AlignedPoses> align(const History<Pose>& level_from_device, std::int64_t index,
                                  const History<Pose>& foot_from_head, const Pose& head_from_device,
                                  const Lag& lag);

/// When a pose last left the neighbourhood in which it had been resting.
class Stillness {
 public:
  void add(double time, const Pose& pose);
  [[nodiscard]] double since() const { return since_; }

 private:
  std::optional<Pose> resting_;
  double since_ = -INFINITY;
};

}  // namespace plumbline
