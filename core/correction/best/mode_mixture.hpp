#pragma once

#include <array>

#include "geometry/rotation.hpp"
#include "model.hpp"

namespace plumbline {

/// Follows a position or a heading that may rest, drift, cruise or change pace. It is an interacting multiple
/// model filter: a Kalman filter for each of kBase.modes, mixed by how well each has been predicting. The
/// axes are alike, so they share one covariance.
template <int Axes>
class ModeMixture {
 public:
  using Value = Eigen::Matrix<double, Axes, 1>;

  struct Belief {
    Eigen::Matrix<double, Axes, 3> state =
        Eigen::Matrix<double, Axes, 3>::Zero();  ///< Value, rate and acceleration.
    Matrix3 covariance = Matrix3::Zero();
    double probability = 0;

    /// The outer product of its difference from another, for each axis on average.
    [[nodiscard]] Matrix3 spread(const Belief& other) const {
      const Eigen::Matrix<double, Axes, 3> apart = state - other.state;
      return apart.transpose() * apart * (1.0 / Axes);
    }
  };

  /// Misses beyond the gate that last for `patience` seconds are a step of the map.
  ModeMixture(double agility, double patience) : agility_(agility), patience_(patience) {}

  void reset(const Value& value, double variance, double rate_sigma) {
    mixed_ = {.covariance = Vector3(variance, square(agility_ * rate_sigma), 0).asDiagonal(),
              .probability = 1.0 / kModes};
    mixed_.state.col(0) = value;
    beliefs_.fill(mixed_);
  }

  /// Moves on by a time and by a known shift. `carry` turns a rate along with the base.
  void advance(double step, const Value& shift, const Eigen::Matrix<double, Axes, Axes>& carry) {
    const double switching = std::min(0.5, kBase.switch_rate * step);
    const double half = square(step) / 2;
    doubted_for_ += step;
    for (size_t i = 0; i < kModes; ++i) {
      auto& [state, covariance, probability] = beliefs_[i];
      probability = (1 - switching) * probability + switching / kModes;
      const double borrowed = switching / kModes / probability;
      covariance += borrowed * (mixed_.covariance - covariance + (1 - borrowed) * beliefs_[i].spread(mixed_));
      state += borrowed * (mixed_.state - state);

      const auto [order, strength, onset] = kBase.modes[i];
      covariance(2, 2) += borrowed * square(agility_ * onset);
      for (int higher = order + 1; higher < 3; ++higher) {
        state.col(higher).setZero();
        covariance.row(higher).setZero();
        covariance.col(higher).setZero();
      }
      const Value rate = carry * (state.col(1) + step * state.col(2));
      state.col(0) += shift + step / 2 * (state.col(1) + rate);
      state.col(1) = rate;
      state.col(2) = carry * state.col(2);
      covariance.row(0) += step * covariance.row(1) + half * covariance.row(2);
      covariance.row(1) += step * covariance.row(2);
      covariance.col(0) += step * covariance.col(1) + half * covariance.col(2);
      covariance.col(1) += step * covariance.col(2);
      const Vector3 push = order == 0   ? Vector3(1, 0, 0)
                           : order == 1 ? Vector3(step / 2, 1, 0)
                                        : Vector3(half / 3, step / 2, 1);
      covariance += square(agility_ * strength) * step * push * push.transpose();
      covariance(0, 0) += square(agility_ * kBase.wander) * step;
    }
    mix();
  }

  /// The value has been found to lie elsewhere, for a reason that is not motion.
  void shift(const Value& by) {
    for (Belief& belief : beliefs_) belief.state.col(0) += by;
    mixed_.state.col(0) += by;
  }

  /// The value may have stepped by this variance, for such a reason.
  void loosen(double variance) {
    for (Belief& belief : beliefs_) belief.covariance(0, 0) += variance;
    mixed_.covariance(0, 0) += variance;
  }

  void correct(const Value& seen, double variance) {
    const Value miss = seen - value();
    const double gate = kBase.gate * (mixed_.covariance(0, 0) + variance);
    if (miss.squaredNorm() < gate) {
      doubted_for_ = 0;
    } else if (doubted_for_ > patience_) {
      shift(miss * std::min(1.0, 2 * (1 - std::sqrt(gate) / miss.norm())));
      loosen(variance);
    } else {
      variance = miss.squaredNorm();  // The larger an outlier, the less it pulls.
    }
    for (auto& [state, covariance, probability] : beliefs_) {
      const Value innovation = seen - state.col(0);
      const double inverse = 1 / (covariance(0, 0) + variance);
      const Vector3 gain = covariance.col(0) * inverse;
      state += innovation * gain.transpose();
      covariance -= gain * Vector3(covariance.col(0)).transpose();
      probability *= std::exp(-std::min(innovation.squaredNorm() * inverse / 2, 100.0)) *
                     (Axes == 1 ? std::sqrt(inverse) : inverse);
    }
    mix();
  }

  [[nodiscard]] Value value() const { return mixed_.state.col(0); }
  /// How far it will have moved some time ahead, if the base does not turn.
  [[nodiscard]] Value travel(double horizon) const {
    return mixed_.state.template rightCols<2>() * reach(horizon).template tail<2>();
  }
  /// Of each axis, some time ahead.
  [[nodiscard]] double variance_after(double horizon) const {
    double variance = reach(horizon).dot(mixed_.covariance * reach(horizon));
    const std::array growth{horizon, horizon * square(horizon) / 3, horizon * square(reach(horizon)[2]) / 5};
    for (size_t i = 0; i < kModes; ++i)
      variance +=
          beliefs_[i].probability * square(agility_ * kBase.modes[i].strength) * growth[kBase.modes[i].order];
    return variance;
  }

 private:
  static constexpr size_t kModes = kBase.modes.size();

  static Vector3 reach(double horizon) {
    const double speeding = std::min(horizon, kBase.speeding);
    return {1, horizon, speeding * (horizon - speeding / 2)};
  }

  void mix() {
    double total = 0;
    for (const Belief& belief : beliefs_) total += belief.probability;
    mixed_ = {};
    for (Belief& belief : beliefs_) {
      belief.probability /= total;
      mixed_.state += belief.probability * belief.state;
    }
    for (const Belief& belief : beliefs_)
      mixed_.covariance += belief.probability * (belief.covariance + belief.spread(mixed_));
  }

  double agility_;
  double patience_;
  double doubted_for_ = 0;  ///< s since a miss was last inside the gate.
  std::array<Belief, kModes> beliefs_;
  Belief mixed_;
};

}  // namespace plumbline
