#pragma once

#include "engine/testbed.hpp"
#include "motion.hpp"

namespace plumbline {

/// A smooth motion that never repeats and stays within any robot's limits. It is the same in every trial.
class Irregular {
 public:
  void describe(Schema& schema);
  /// Chooses how far each joint swings, and whether the base must drive to make up for a missing axis.
  void prepare(const Testbed& testbed);

  [[nodiscard]] MotionCommand at(double time) const;
  /// This object and the testbed must outlive the motion.
  [[nodiscard]] std::unique_ptr<Motion> play(const Testbed& testbed, double duration) const;

 private:
  /// Three sines about a centre.
  struct Channel {
    double centre = 0;
    double reach = 0;      ///< The most that it departs from the centre.
    double frequency = 0;  ///< Hz, of the middle sine.

    [[nodiscard]] double at(double time) const;
  };

  /// `number` sets it apart from the others. `room` limits its reach, and `top_rate` its change per second.
  [[nodiscard]] Channel channel(int number, double pace, double centre, double room, double top_rate) const;

  double size_ = 0.8;
  double frequency_ = 0.3;

  // Set by prepare().
  std::vector<Channel> joints_;
  Channel forward_;
  Channel turn_;
};

}  // namespace plumbline
