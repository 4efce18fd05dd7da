#pragma once

#include "motion_signal.hpp"

namespace plumbline {

/// joints(t) = head(t - delay), through a first-order filter.
struct Lag {
  double delay = 0;   ///< s
  double filter = 0;  ///< s
  double sigma = 0;   ///< s, of their sum.

  /// By how much slow motion reports late.
  [[nodiscard]] double total() const { return delay + filter; }
};

/// Finds the lag at which the joints explain the device's motion:
///
///     device(t - delay) = joints(t) + filter * joints'(t)
///
/// It keeps fading sums of squares for every delay on a grid, so it needs no first guess and cannot get
/// stuck. Each channel has a noise of its own, which is what its best fit leaves.
class LagSearch {
 public:
  explicit LagSearch(double longest_lag);

  MotionSignal joints;
  MotionSignal device;

  /// Takes in what both signals have added.
  void update();
  /// Nothing until one lag clearly explains the motion, nor once it has ceased to.
  [[nodiscard]] const std::optional<Lag>& lag() const { return lag_; }

 private:
  using Channels = Eigen::Array<float, MotionSignal::kChannels, 1>;

  /// Over one delay's residuals r = device - joints, with g = joints'.
  struct Sums {
    int delay = 0;  ///< Steps.
    Channels rr = Channels::Zero();
    Channels rg = Channels::Zero();
    Channels gg = Channels::Zero();
    Channels signal = Channels::Zero();
    float seconds = 0;
  };
  struct Fit {
    Lag lag;
    Channels misfit = Channels::Zero();  ///< Mean squares.
    double cost = INFINITY;              ///< Their logarithms, summed. Infinite without enough evidence.
  };

  void accumulate(std::int64_t index);
  [[nodiscard]] static Fit fit_of(const Sums& sums);
  /// The log-likelihood by which one delay is worse than another.
  [[nodiscard]] double handicap(int place, int against) const;
  [[nodiscard]] bool explains_the_motion(int place) const;
  [[nodiscard]] bool has_rival(int place) const;
  [[nodiscard]] bool is_beaten_from_outside(int place) const;
  [[nodiscard]] double sigma_at(int place) const;
  void decide();

  std::vector<Sums> sums_;  ///< The places within the range, in order, and then those that are only watched.
  std::vector<Fit> fits_;   ///< Of the former.
  Channels loudest_ =
      Channels::Zero();  ///< The joints' recent peak, squared, which bounds a believable residual.
  std::optional<std::int64_t> compared_;
  int undecided_ = 0;  ///< Steps of motion since the last decision.
  std::optional<Lag> lag_;
};

}  // namespace plumbline
