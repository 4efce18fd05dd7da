#pragma once

#include "engine/testbed.hpp"
#include "motion.hpp"

namespace plumbline {

/// A joint that swings as mean + amplitude sin(2 pi frequency t).
struct Swing {
  std::string joint;
  double mean = 0;       ///< rad or m
  double amplitude = 0;  ///< rad or m
  double frequency = 0;  ///< Hz
};

/// The keys of any number of swinging joints and of a weaving base.
class Waves {
 public:
  /// Each of these swings has a section of keys, named after the joint that it moves at first.
  explicit Waves(const std::vector<Swing>& with_sections);

  void describe_joints(Schema& schema);
  void describe_drive(Schema& schema);
  /// With `optional_sections`, a robot that lacks a section's joint simply does not swing it.
  void prepare(const Testbed& testbed, bool optional_sections = false);

  [[nodiscard]] JointVector joints_at(const RobotModel& robot, double time) const;
  [[nodiscard]] BaseVelocity base_at(double time) const;
  /// m/s to the left.
  [[nodiscard]] double sideways() const { return sideways_; }
  /// The waves and the testbed must outlive the motion.
  [[nodiscard]] std::unique_ptr<Motion> play(const Testbed& testbed, double duration) const;

 private:
  /// `section` is where the swing's keys stand.
  void add(const RobotModel& robot, int index, const Swing& swing, const std::string& section);
  /// Swings the joint that a section names, or else the one with that role, fitted to its limits.
  void add_section(const RobotModel& robot, const std::string& section, Swing swing);
  void check_drive(const BaseLimits& base);

  std::vector<std::pair<std::string, Swing>> sections_;
  std::string listed_joints_;
  std::vector<double> listed_means_;
  std::vector<double> listed_amplitudes_;
  std::vector<double> listed_frequencies_;
  double speed_ = 0;
  double sideways_ = 0;
  double turn_amplitude_ = 0;
  double turn_frequency_ = 0.1;

  KeyWarnings warnings_;
  std::vector<std::pair<int, Swing>> moving_;  ///< With their places in the head's chain; set by prepare().
};

}  // namespace plumbline
