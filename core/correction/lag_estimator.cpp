#include "lag_estimator.hpp"

#include <algorithm>

#include "history.hpp"

namespace plumbline {
namespace {

constexpr double kStep = 0.01;  // s
constexpr int kSpan = 20;       // Steps over which a change is taken. Changes are blind to a steady slip.
constexpr int kWide = 10;       // Steps to either side at which a minimum must stand out.
constexpr int kLead = 30 + kWide;
constexpr double kKept = 1 - kStep / 6;  // The sums fade over six seconds.
constexpr double kLeastCount = 15;

}  // namespace

void LagEstimator::Channel::add(double time, Attitude attitude) {
  const auto index = static_cast<std::int64_t>(std::floor(time / kStep + 1e-3));
  attitude.heading = last_.heading + wrap_angle(attitude.heading - last_.heading);
  if (!newest_ || time - last_time_ > History<Pose>::kLongestStep) {
    const std::int64_t missed = newest_ ? std::min<std::int64_t>(index - *newest_, kCapacity) : 0;
    for (std::int64_t i = 0; i < missed; ++i) changes_[slot(index - i)].valid = false;
    newest_ = index;
    unbroken_ = 0;
  }
  while (*newest_ < index) {
    const std::int64_t at = ++*newest_;
    const double fraction = std::min(1.0, (at * kStep - last_time_) / (time - last_time_));
    const Attitude& now =
        attitudes_[slot(at)] = {last_.up_in_head + fraction * (attitude.up_in_head - last_.up_in_head),
                                std::lerp(last_.heading, attitude.heading, fraction)};
    const Attitude& before = attitudes_[slot(at - kSpan)];
    const Eigen::Vector3f tilt = (now.up_in_head - before.up_in_head).cast<float>();
    const double turn = now.heading - before.heading;
    const double earlier_turn = before.heading - attitudes_[slot(at - 2 * kSpan)].heading;
    changes_[slot(at)] = {{tilt.x(), tilt.y(), tilt.z()},
                          {static_cast<float>(turn), static_cast<float>(turn - earlier_turn)},
                          ++unbroken_ > 2 * kSpan};
  }
  last_time_ = time;
  last_ = attitude;
}

LagEstimator::LagEstimator(double longest_lag)
    : costs_(kLead + static_cast<size_t>(longest_lag / kStep) + kWide + 2) {}

void LagEstimator::add_device(double time, const Attitude& attitude, bool base_is_known) {
  device_.add(time, attitude);
  base_is_known_ = base_is_known;
}

void LagEstimator::accumulate(std::int64_t index) {
  // The cap keeps a jump or an outlier from drowning the rest.
  constexpr double kCap = 0.05;
  // An unknown base turns smoothly, so it nearly drops out of the change of rate.
  const size_t order = base_is_known_ ? 0 : 1;
  for (int i = 0; i < std::ssize(costs_); ++i) {
    const int lag = i - kLead;
    const Change& joints = joints_.at(index + std::min(lag, 0));
    const Change& device = device_.at(index - std::max(lag, 0));
    if (!joints.valid || !device.valid) continue;
    const double tilt = square(joints.tilt[0] - device.tilt[0]) + square(joints.tilt[1] - device.tilt[1]) +
                        square(joints.tilt[2] - device.tilt[2]);
    Cost& cost = costs_[i];
    cost.tilt = kKept * cost.tilt + std::min(tilt, kCap) + 1e-8;
    cost.heading =
        kKept * cost.heading + std::min(square(joints.heading[order] - device.heading[order]), kCap) + 1e-8;
    cost.count = kKept * cost.count + 1;
  }
}

void LagEstimator::locate_minimum() {
  // With both noise levels unknown, the likelihood goes by the product of the two mean squares. A motion that
  // repeats fits again a period later, so the last answer, or at first no lag, is mildly preferred.
  int best = -1;
  double least = INFINITY;
  for (int i = kWide; i + kWide < std::ssize(costs_); ++i) {
    const Cost& cost = costs_[i];
    if (cost.count < kLeastCount) continue;
    const double score =
        cost.tilt * cost.heading / square(cost.count) * (1 + 2 * square((i - kLead) * kStep - lag_));
    if (score < least) {
      least = score;
      best = i;
    }
  }
  if (best < 0 || std::min(costs_[best - kWide].count, costs_[best + kWide].count) < kLeastCount) return;
  const auto rise = [&](double Cost::*part, int steps) {
    return costs_[best + steps].*part / costs_[best + steps].count /
               (costs_[best].*part / costs_[best].count) -
           1;
  };
  const auto contrast = [&](int steps) {
    return std::max(std::min(rise(&Cost::tilt, -steps), rise(&Cost::tilt, steps)),
                    std::min(rise(&Cost::heading, -steps), rise(&Cost::heading, steps)));
  };
  const double independent = costs_[best].count / kSpan;
  if (contrast(kWide) < 0.2 + 6 / independent) {
    sigma_ = std::hypot(sigma_, 1e-4);  // Without motion, the old answer slowly loses its authority.
    return;
  }
  // A parabola through three costs, as narrow as the noise allows, places the minimum between the grid's
  // steps.
  const int reach = contrast(2) > 0.5 ? 2 : contrast(5) > 0.5 ? 5 : kWide;
  double slope = 0;
  double curvature = 0;
  for (const auto part : {&Cost::tilt, &Cost::heading}) {
    slope += (rise(part, reach) - rise(part, -reach)) / (2 * reach);
    curvature += (rise(part, reach) + rise(part, -reach)) / square(reach);
  }
  if (!(curvature > 0) || std::abs(slope) > reach * curvature) return;
  lag_ = (best - kLead - slope / curvature) * kStep;
  sigma_ = kStep * std::sqrt(2 / (curvature * independent) + square(0.05));
  known_ = true;
}

void LagEstimator::update() {
  if (!joints_.newest() || !device_.newest()) return;
  const std::int64_t shared = std::min(*joints_.newest(), *device_.newest());
  const std::int64_t ahead = std::max(*joints_.newest(), *device_.newest()) - shared;
  if (compared_ == shared || ahead > 200) return;
  for (std::int64_t index = std::max(compared_.value_or(shared) + 1, shared - 50); index <= shared; ++index)
    accumulate(index);
  compared_ = shared;
  locate_minimum();
}

}  // namespace plumbline
