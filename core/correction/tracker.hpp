#pragma once

#include <array>

#include "plumbline/pose.hpp"

namespace plumbline {

/// Smooths and extrapolates one coordinate that may rest, cruise or swerve. It is an interacting multiple
/// model filter: Kalman filters from calm to agile, mixed by how well each has been predicting.
class Tracker {
 public:
  /// `agility` scales how briskly the coordinate is expected to change; `noise` is a first guess of its
  /// sigma.
  Tracker(double agility, double noise) : agility_(agility), noise_variance_(noise * noise) {}

  void reset(double value);
  void update(double step, double value);
  /// The next value may shift by this much for reasons that are not motion.
  void loosen(double variance);

  struct Prediction {
    double value = 0;
    double variance = 0;
  };
  [[nodiscard]] Prediction predict(double horizon) const;

  static constexpr size_t kModels = 6;

 private:
  struct Belief {
    Vector3 state = Vector3::Zero();  ///< Value, rate and acceleration.
    Matrix3 covariance = Matrix3::Zero();
    double probability = 0;
  };

  void mix_and_advance(double step);
  void combine();

  double agility_;
  double noise_variance_;
  std::array<Belief, kModels> beliefs_;
  Belief combined_;
  double last_innovation_ = 0;
  double samples_ = 0;
  double since_jump_ = 1;  ///< s
  bool doubting_ = false;  ///< Whether the last value was set aside as wild.
};

}  // namespace plumbline
