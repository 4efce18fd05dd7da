#include "tracker.hpp"

#include <algorithm>

#include "geometry/rotation.hpp"

namespace plumbline {
namespace {

/// White noise of the given strength drives the derivative of this order; higher ones are zero.
struct Model {
  int order;
  double strength;
};
constexpr std::array<Model, Tracker::kModels> kModelSet{
    {{0, 0.0005}, {1, 0.003}, {1, 0.03}, {2, 0.1}, {2, 0.7}, {2, 5}}};
constexpr double kSwitchRate = 0.1;  // per second

}  // namespace

void Tracker::reset(double value) {
  combined_ = {{value, 0, 0},
               Vector3(noise_variance_, square(0.3 * agility_), square(0.3 * agility_)).asDiagonal(),
               1.0 / kModels};
  beliefs_.fill(combined_);
  doubting_ = false;
}

void Tracker::loosen(double variance) {
  for (Belief& belief : beliefs_) belief.covariance(0, 0) += variance;
  combined_.covariance(0, 0) += variance;
}

void Tracker::combine() {
  double total = 0;
  for (const Belief& belief : beliefs_) total += belief.probability;
  combined_ = {};
  for (Belief& belief : beliefs_) combined_.state += (belief.probability /= total) * belief.state;
  for (const Belief& belief : beliefs_) {
    const Vector3 apart = belief.state - combined_.state;
    combined_.covariance += belief.probability * (belief.covariance + apart * apart.transpose());
  }
}

void Tracker::mix_and_advance(double step) {
  const double switching = std::min(0.5, kSwitchRate * step);
  for (size_t i = 0; i < kModels; ++i) {
    Belief& belief = beliefs_[i];
    belief.probability = (1 - switching) * belief.probability + switching / kModels;
    const double borrowed = switching / kModels / belief.probability;
    const Vector3 apart = combined_.state - belief.state;
    belief.state += borrowed * apart;
    belief.covariance +=
        borrowed * (combined_.covariance - belief.covariance + (1 - borrowed) * apart * apart.transpose());

    const auto [order, strength] = kModelSet[i];
    Matrix3 transition;
    transition << 1, step, square(step) / 2, 0, 1, step, 0, 0, 1;
    for (int higher = order + 1; higher < 3; ++higher) transition.col(higher).setZero();
    const Vector3 push = order == 0   ? Vector3(1, 0, 0)
                         : order == 1 ? Vector3(step / 2, 1, 0)
                                      : Vector3(square(step) / 6, step / 2, 1);
    belief.state = transition * belief.state;
    belief.covariance = transition * belief.covariance * transition.transpose() +
                        square(agility_ * strength) * step * push * push.transpose();
  }
}

void Tracker::update(double step, double value) {
  const Prediction expected = predict(step);
  const double surprise = value - expected.value;
  mix_and_advance(step);
  since_jump_ += step;
  if (square(surprise) >
      18 * (expected.variance + noise_variance_) + square(0.003 + agility_ * square(step))) {
    // One wild value is an outlier, and two in a row are a jump. Only jumps in quick succession speak of the
    // rate.
    if (doubting_) {
      for (Belief& belief : beliefs_) {
        belief.state[0] += surprise;
        belief.covariance(0, 0) += noise_variance_;
        if (since_jump_ < 0.3) belief.covariance(1, 1) += square(surprise / since_jump_);
      }
      since_jump_ = 0;
    }
    doubting_ = !doubting_;
    combine();
    return;
  }
  doubting_ = false;
  const double jitter = std::min(square(surprise - last_innovation_) / 2, 9 * noise_variance_);
  last_innovation_ = surprise;
  noise_variance_ = std::max(
      1e-8, noise_variance_ + std::max(0.01, 1 / (++samples_ + 3)) * (0.9 * jitter - noise_variance_));
  for (Belief& belief : beliefs_) {
    const double innovation = value - belief.state[0];
    const double total = belief.covariance(0, 0) + noise_variance_;
    const Vector3 spread = belief.covariance.col(0);
    belief.state += spread * (innovation / total);
    belief.covariance -= spread * spread.transpose() / total;
    belief.probability *= std::exp(-std::min(square(innovation) / (2 * total), 100.0)) / std::sqrt(total);
  }
  combine();
}

Tracker::Prediction Tracker::predict(double horizon) const {
  // An acceleration does not last, and in a long silence neither does a rate.
  constexpr double kAccelerationLasts = 0.6;
  constexpr double kRateLasts = 2;
  const double cruising = std::min(horizon, kRateLasts);
  const double speeding = std::min(horizon, kAccelerationLasts);
  const Vector3 reach(1, cruising, speeding * (cruising - speeding / 2));
  return {reach.dot(combined_.state), reach.dot(combined_.covariance * reach)};
}

}  // namespace plumbline
