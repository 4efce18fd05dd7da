#include "lag_search.hpp"

#include <span>

namespace plumbline {
namespace {

using Values = Eigen::Array<float, MotionSignal::kValues, 1>;

const int kLeadSteps = static_cast<int>(std::lround((kLag.longest_lead + kLag.margin) / kLag.step));
constexpr int kSlopeSteps = 3;
static_assert(kSlopeSteps * kLag.step == kLag.slope_reach);
constexpr int kDecideEvery = 5;  // Steps.

Eigen::Array4f by_channel(const Values& values) {
  return {values[0] + values[1] + values[2], values[3], values[4], values[5] + values[6] + values[7]};
}

/// What a head at rest stays under, squared.
const Eigen::Array4f kRest =
    Eigen::Array4f(kLag.least_turn, kLag.least_shift, 2 * kLag.least_turn, 2 * kLag.least_shift).square();
/// No channel is believed to fit better than this.
const Eigen::Array4f kLeastMisfit = kRest / 400;

/// Noise in the joints adds to the power of their slope, which would make every filter seem shorter. For
/// white noise behind the low-pass, that part is this multiple of the power of their third differences, which
/// hold next to no motion.
float slope_noise_per_roughness() {
  const double kept = std::exp(-2 * kLag.step / kLag.smoothing);
  const double slope = 2 * (1 - std::pow(kept, 3)) / square(2 * kLag.slope_reach);
  const double roughness = 20 - 30 * kept + 12 * square(kept) - 2 * std::pow(kept, 3);
  return static_cast<float>(kLag.noise_removed * slope / roughness);
}

/// The joints at one step.
struct Report {
  Values values = Values::Zero();
  Values slope = Values::Zero();
  Eigen::Array4f slope_power = Eigen::Array4f::Zero();
  bool valid = false;
};

Report report_at(const MotionSignal& joints, std::int64_t index) {
  static const float kNoisePerRoughness = slope_noise_per_roughness();
  const MotionSignal::Sample& before = joints.at(index - kSlopeSteps);
  const MotionSignal::Sample& after = joints.at(index + kSlopeSteps);
  if (!before.valid || !after.valid) return {};
  const Values& values = joints.at(index).values;
  const Values slope = (after.values - before.values) * static_cast<float>(0.5 / kLag.slope_reach);
  const Values roughness =
      after.values - before.values - 3 * (joints.at(index + 1).values - joints.at(index - 1).values);
  return {values, slope, by_channel(slope.square() - kNoisePerRoughness * roughness.square()), true};
}

}  // namespace

LagSearch::LagSearch(double longest_lag) {
  const auto steps = [](double seconds) { return static_cast<int>(std::lround(seconds / kLag.step)); };
  const int last = steps(longest_lag + kLag.margin);
  for (int delay = -kLeadSteps; delay <= last; ++delay) sums_.push_back({delay});
  fits_.resize(sums_.size());
  for (int delay = -steps(kLag.watched_lead); delay <= steps(kLag.watched_lag);
       delay += steps(kLag.watch_step)) {
    if (delay < -kLeadSteps || delay > last) sums_.push_back({delay});
  }
}

void LagSearch::accumulate(std::int64_t index) {
  const Channels now = by_channel(joints.at(index).values.square());
  if (!joints.at(index).valid || (now < kRest).all()) return;
  constexpr float kKept = 1 - kLag.step / kLag.memory;
  loudest_ = (kKept * loudest_).max(now).max(kRest);
  const Channels softness = (4 * loudest_).inverse();
  ++undecided_;
  const Report newest = report_at(joints, index);
  for (Sums& sums : sums_) {
    const int delay = sums.delay;
    const MotionSignal::Sample& seen = device.at(index - std::max(delay, 0));
    if (!seen.valid) continue;
    const Report report = delay < 0 ? report_at(joints, index + delay) : newest;
    if (!report.valid) continue;
    const Values residual = seen.values - report.values;
    const Channels squared = by_channel(residual.square());
    const Channels weight = static_cast<float>(kLag.step) / (1 + squared * softness);  // Cauchy's
    sums.rr = kKept * sums.rr + weight * squared;
    sums.rg = kKept * sums.rg + weight * by_channel(residual * report.slope);
    sums.gg = kKept * sums.gg + weight * report.slope_power;
    sums.signal = kKept * sums.signal + static_cast<float>(kLag.step) * by_channel(seen.values.square());
    sums.seconds = kKept * sums.seconds + static_cast<float>(kLag.step);
  }
}

LagSearch::Fit LagSearch::fit_of(const Sums& sums) {
  Fit fit{{.delay = sums.delay * kLag.step}};
  if (sums.seconds < kLag.least_evidence) return fit;
  float filter = 0;
  const auto misfit = [&] {
    return Channels(((sums.rr - 2 * filter * sums.rg + filter * filter * sums.gg) / sums.seconds).max(0) +
                    kLeastMisfit);
  };
  for (int pass = 0; pass < 3; ++pass) {
    const Channels weight = misfit().inverse();
    // A filter a little below 0 stands for a delay between two steps.
    filter = std::clamp<float>((weight * sums.rg).sum() / std::max((weight * sums.gg).sum(), 1e-20F),
                               -kLag.step / 2, kLag.longest_filter);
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
  for (const Sums& other : std::span(sums_).first(fits_.size())) {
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

bool LagSearch::is_beaten_from_outside(int place) const {
  return std::ranges::any_of(std::span(sums_).subspan(fits_.size()), [&](const Sums& watched) {
    const double gain = fits_[place].cost - fit_of(watched).cost;
    return gain > MotionSignal::kChannels * std::log(kLag.far_better) / 2 &&
           watched.seconds / kLag.independent_every * gain / 2 > kLag.decisive &&
           2 * watched.seconds > sums_[place].seconds;
  });
}

double LagSearch::sigma_at(int place) const {
  const double information = (sums_[place].gg.max(0) / fits_[place].misfit).sum() / kLag.independent_every;
  return std::sqrt(1 / information + square(kLag.least_sigma));
}

void LagSearch::decide() {
  int best = 0;
  std::optional<int> incumbent;
  for (int place = 0; place < std::ssize(fits_); ++place) {
    const Fit& fit = fits_[place] = fit_of(sums_[place]);
    if (fit.cost < fits_[best].cost) best = place;
    const bool near = lag_ && std::abs(fit.lag.total() - lag_->total()) < kLag.rival_distance;
    if (near && fit.cost < (incumbent ? fits_[*incumbent].cost : INFINITY)) incumbent = place;
  }
  // A lag does not leap by a period of the motion, so the one already found stays until it is clearly beaten.
  const bool stays = incumbent && handicap(*incumbent, best) < kLag.decisive;
  if (stays) best = *incumbent;
  lag_.reset();
  if (!std::isfinite(fits_[best].cost) || !explains_the_motion(best) || (!stays && has_rival(best))) return;
  if (is_beaten_from_outside(best)) return;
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
