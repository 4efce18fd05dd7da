#include "lag_search.hpp"

namespace plumbline {
namespace {

using Values = Eigen::Array<float, MotionSignal::kValues, 1>;

const int kLeadSteps = static_cast<int>(std::lround((kLag.longest_lead + kLag.margin) / kLag.step));
const int kSlopeSteps = static_cast<int>(std::lround(kLag.slope_reach / kLag.step));
constexpr int kDecideEvery = 5;  // Steps.

Eigen::Array4f by_channel(const Values& values) {
  return {values[0] + values[1] + values[2], values[3], values[4], values[5] + values[6] + values[7]};
}

/// What a head at rest stays under, squared.
const Eigen::Array4f kRest =
    Eigen::Array4f(kLag.least_turn, kLag.least_shift, 2 * kLag.least_turn, 2 * kLag.least_shift).square();
/// No channel is believed to fit better than this.
const Eigen::Array4f kLeastMisfit = kRest / 400;

}  // namespace

LagSearch::LagSearch(double longest_lag)
    : sums_(kLeadSteps + std::lround((longest_lag + kLag.margin) / kLag.step) + 1), fits_(sums_.size()) {}

void LagSearch::accumulate(std::int64_t index) {
  const Channels now = by_channel(joints.at(index).values.square());
  if (!joints.at(index).valid || (now < kRest).all()) return;
  constexpr float kKept = 1 - kLag.step / kLag.memory;
  loudest_ = (kKept * loudest_).max(now).max(kRest);
  const Channels softness = (4 * loudest_).inverse();
  ++undecided_;
  for (int place = 0; place < std::ssize(sums_); ++place) {
    const int delay = place - kLeadSteps;
    const std::int64_t at = index + std::min(delay, 0);
    const MotionSignal::Sample& seen = device.at(at - delay);
    const MotionSignal::Sample& before = joints.at(at - kSlopeSteps);
    const MotionSignal::Sample& after = joints.at(at + kSlopeSteps);
    if (!seen.valid || !before.valid || !after.valid) continue;
    const Values& reported = joints.at(at).values;
    const Values residual = seen.values - reported;
    const Values slope = (after.values - before.values) * static_cast<float>(0.5 / kLag.slope_reach);
    const Channels squared = by_channel(residual.square());
    const Channels weight = static_cast<float>(kLag.step) / (1 + squared * softness);  // Cauchy's
    Sums& sums = sums_[place];
    sums.rr = kKept * sums.rr + weight * squared;
    sums.rg = kKept * sums.rg + weight * by_channel(residual * slope);
    sums.gg = kKept * sums.gg + weight * by_channel(slope.square());
    sums.signal = kKept * sums.signal + static_cast<float>(kLag.step) * by_channel(seen.values.square());
    sums.seconds = kKept * sums.seconds + static_cast<float>(kLag.step);
  }
}

LagSearch::Fit LagSearch::fit_at(int place) const {
  const Sums& sums = sums_[place];
  Fit fit{{.delay = (place - kLeadSteps) * kLag.step}};
  if (sums.seconds < kLag.least_evidence) return fit;
  float filter = 0;
  const auto misfit = [&] {
    return Channels(((sums.rr - 2 * filter * sums.rg + filter * filter * sums.gg) / sums.seconds).max(0) +
                    kLeastMisfit);
  };
  for (int pass = 0; pass < 3; ++pass) {
    const Channels weight = misfit().inverse();
    // A filter a little below 0 stands for a delay between two steps.
    filter = std::clamp<float>((weight * sums.rg).sum() / ((weight * sums.gg).sum() + 1e-20F), -kLag.step / 2,
                               kLag.longest_filter);
  }
  fit.lag.filter = filter;
  fit.misfit = misfit();
  // A short record fits by luck, so it pays for the two parameters.
  fit.cost = std::log(fit.misfit.cast<double>().prod()) + 2 * kLag.independent_every / sums.seconds;
  return fit;
}

double LagSearch::handicap(int place, int against) const {
  const double seconds = std::min(sums_[place].seconds, sums_[against].seconds);
  if (!std::isfinite(fits_[place].cost)) return INFINITY;
  return seconds / kLag.independent_every * (fits_[place].cost - fits_[against].cost) / 2;
}

bool LagSearch::explains_the_motion(int place) const {
  const Fit& fit = fits_[place];
  const Channels signal = sums_[place].signal / sums_[place].seconds;
  if (!(fit.misfit < kLag.unexplained * signal).any()) return false;
  // A motion that repeats can fit one channel at a wrong lag, but then another fits far better elsewhere.
  Channels least = fit.misfit;
  for (const Sums& other : sums_) {
    if (2 * other.seconds > sums_[place].seconds) least = least.min(other.rr / other.seconds);
  }
  return !(fit.misfit > 3 * least + kLag.dissent * signal + kRest).any();
}

bool LagSearch::has_rival(int place) const {
  // At the end of the delays that have been judged, a better one may lie just beyond.
  const int reach = static_cast<int>(kLag.margin / kLag.step) - 1;
  const int beyond =
      place + reach + static_cast<int>(std::min(fits_[place].lag.filter, kLag.margin) / kLag.step);
  if (place < reach - 1 || place + reach - 2 >= std::ssize(fits_) ||
      !std::isfinite(fits_[std::min<int>(beyond, fits_.size() - 1)].cost))
    return true;
  for (int other = 0; other < std::ssize(fits_); ++other) {
    if (std::abs(fits_[other].lag.total() - fits_[place].lag.total()) > kLag.rival_distance &&
        handicap(other, place) < kLag.decisive)
      return true;
  }
  return false;
}

double LagSearch::sigma_at(int place) const {
  const double information = (sums_[place].gg / fits_[place].misfit).sum() / kLag.independent_every;
  return std::sqrt(1 / information + square(kLag.least_sigma));
}

void LagSearch::decide() {
  int best = 0;
  std::optional<int> incumbent;
  for (int place = 0; place < std::ssize(fits_); ++place) {
    const Fit& fit = fits_[place] = fit_at(place);
    if (fit.cost < fits_[best].cost) best = place;
    const bool near = lag_ && std::abs(fit.lag.total() - lag_->total()) < kLag.rival_distance;
    if (near && fit.cost < (incumbent ? fits_[*incumbent].cost : INFINITY)) incumbent = place;
  }
  // A lag does not leap by a period of the motion, so the one already found stays until it is clearly beaten.
  const bool stays = incumbent && handicap(*incumbent, best) < kLag.decisive;
  if (stays) best = *incumbent;
  lag_.reset();
  if (!std::isfinite(fits_[best].cost) || !explains_the_motion(best) || (!stays && has_rival(best))) return;
  if (const double sigma = sigma_at(best); sigma < kLag.largest_sigma)
    lag_ = {fits_[best].lag.delay, fits_[best].lag.filter, sigma};
}

void LagSearch::update() {
  if (!joints.newest() || !device.newest()) return;
  const std::int64_t shared = std::min(*joints.newest() - kSlopeSteps, *device.newest());
  if (compared_ >= shared) return;
  const std::int64_t first = std::max(compared_.value_or(shared - 1) + 1, shared - kLeadSteps);
  if (lag_)
    lag_->sigma = std::sqrt(square(lag_->sigma) + square(kLag.wander) * (shared - *compared_) * kLag.step);
  for (std::int64_t index = first; index <= shared; ++index) accumulate(index);
  compared_ = shared;
  if (undecided_ < kDecideEvery) return;
  undecided_ = 0;
  decide();
}

}  // namespace plumbline
