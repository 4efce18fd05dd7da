#include "clock_search.hpp"

#include <bit>
#include <unsupported/Eigen/FFT>

#include "calibration/solving/robust_start.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

constexpr size_t kMostSamples = 30'000;
constexpr size_t kProposals = 5;
constexpr double kNear = 2;  ///< s

/// How far apart in time the two poses of a motion are, unless a recording is too short for that.
double usual_span(const Streams& streams) {
  return std::min({1.0, (streams.robot().end() - streams.robot().start()) / 5,
                   (streams.device().end() - streams.device().start()) / 5});
}

/// A speed on a regular grid, with 0 in `known` where the recording has a gap.
struct Profile {
  std::vector<double> speed;
  std::vector<double> known;
};

/// The angular speed, then the linear one, each measured over `window` seconds.
std::array<Profile, 2> speed_profiles(const PoseTrack& track, double step, double window) {
  const auto count = static_cast<size_t>((track.end() - track.start()) / step) + 1;
  const auto reach = static_cast<size_t>(std::max(1.0, std::round(window / step)));
  std::vector<std::optional<Pose>> poses(count);
  for (size_t i = 0; i < count; ++i) poses[i] = track.at(track.start() + i * step);
  std::array<Profile, 2> profiles;
  for (size_t i = 0; i + reach < count; ++i) {
    const bool known = poses[i] && poses[i + reach];
    profiles[0].speed.push_back(known ? poses[i]->rotation.angularDistance(poses[i + reach]->rotation) : 0);
    profiles[1].speed.push_back(known ? (poses[i]->translation - poses[i + reach]->translation).norm() : 0);
    for (Profile& profile : profiles) profile.known.push_back(known ? 1 : 0);
  }
  // A running median removes the spikes of outliers, and a ceiling what is left of jumps.
  for (Profile& profile : profiles) {
    const std::vector<double> raw = profile.speed;
    for (size_t i = 2; i + 2 < raw.size(); ++i) {
      std::array<double, 5> near{raw[i - 2], raw[i - 1], raw[i], raw[i + 1], raw[i + 2]};
      std::ranges::sort(near);
      if (raw[i] > 1.5 * near[2] && near[0] > 0) profile.speed[i] = near[2];
    }
    const double ceiling = 1.5 * quantile(profile.speed, 0.95);
    for (double& speed : profile.speed) speed = ceiling > 0 ? std::min(speed / ceiling, 1.0) : speed;
  }
  return profiles;
}

struct Agreement {
  double correlation = 0;
  double significance = 0;  ///< Grows with both the correlation and the overlap.
};

/// Pearson's correlation over the known samples at every shift, by FFT. Entry k shifts the device by
/// k - (its length - 1) samples.
std::vector<Agreement> correlate(const Profile& robot, const Profile& device) {
  using Spectrum = std::vector<std::complex<double>>;
  const size_t shifts = robot.speed.size() + device.speed.size() - 1;
  const size_t size = std::bit_ceil(shifts + 4);
  Eigen::FFT<double> fft({}, Eigen::FFT<double>::HalfSpectrum);
  const auto powers = [&](const Profile& profile, bool reversed) {
    std::array<Spectrum, 3> spectra;
    std::vector<double> values = profile.known;
    for (Spectrum& spectrum : spectra) {
      std::vector<double> padded = values;
      if (reversed) std::ranges::reverse(padded);
      padded.resize(size);
      fft.fwd(spectrum, padded);
      for (size_t i = 0; i < values.size(); ++i) values[i] *= profile.speed[i];
    }
    return spectra;
  };
  const auto of_robot = powers(robot, false);
  const auto of_device = powers(device, true);
  const auto sums = [&](int robot_power, int device_power) {
    Spectrum product = of_robot[robot_power];
    for (size_t i = 0; i < product.size(); ++i) product[i] *= of_device[device_power][i];
    std::vector<double> result;
    fft.inv(result, product);
    return result;
  };
  const std::array<std::vector<double>, 6> sum{sums(0, 0), sums(1, 0), sums(0, 1),
                                               sums(2, 0), sums(0, 2), sums(1, 1)};
  const double least_overlap = std::max(5.0, 0.1 * std::ranges::max(sum[0]));
  std::vector<Agreement> agreements(shifts);
  for (size_t k = 0; k < shifts; ++k) {
    const double count = sum[0][k];
    if (count < least_overlap) continue;
    const double robot_spread = sum[3][k] - square(sum[1][k]) / count;
    const double device_spread = sum[4][k] - square(sum[2][k]) / count;
    if (std::min(robot_spread, device_spread) < 1e-8 * count) continue;
    const double correlation = std::clamp(
        (sum[5][k] - sum[1][k] * sum[2][k] / count) / std::sqrt(robot_spread * device_spread), 0.0, 1.0);
    agreements[k] = {correlation, -std::sqrt(count) * std::log(1.001 - square(correlation))};
  }
  return agreements;
}

/// The most significant local maxima, at least `apart` entries from each other, refined between entries.
std::vector<double> peaks(std::vector<Agreement> agreements, size_t apart, size_t most) {
  std::vector<double> found;
  double first = 0;
  while (found.size() < most) {
    const auto top = std::ranges::max_element(agreements, {}, &Agreement::significance);
    first = std::max(first, top->significance);
    if (top->significance <= 0.25 * first) break;
    const size_t index = top - agreements.begin();
    double shift = 0;
    if (index > 0 && index + 1 < agreements.size()) {
      const double curvature = top[-1].correlation - 2 * top->correlation + top[1].correlation;
      if (curvature < 0)
        shift = std::clamp((top[-1].correlation - top[1].correlation) / (2 * curvature), -1.0, 1.0);
    }
    found.push_back(index + shift);
    for (size_t i = index - std::min(index, apart); i < std::min(agreements.size(), index + apart); ++i)
      agreements[i].significance = 0;
  }
  return found;
}

/// The change of offset that brings the two recordings' angles of turn closest together.
double offset_step(std::span<const Motion> motions) {
  std::vector<double> mismatches(motions.size());
  std::ranges::transform(motions, mismatches.begin(), [](const Motion& motion) {
    return std::abs(rotation_angle(motion.device.rotation) - motion.turn.norm());
  });
  const double width = 3 * median(mismatches) + 1e-9;
  double pull = 0;
  double stiffness = 1 / square(0.1);
  for (size_t i = 0; i < motions.size(); ++i) {
    const double slope = motions[i].turn.normalized().dot(motions[i].turn_rate);
    const double weight = 1 / (square(width) + square(mismatches[i]));
    pull += weight * slope * (rotation_angle(motions[i].device.rotation) - motions[i].turn.norm());
    stiffness += weight * square(slope);
  }
  return std::clamp(pull / stiffness, -0.1, 0.1);
}

struct Candidate {
  double time_offset = 0;
  double support = 0;  ///< The logarithm of motion over misfit, weighed by the overlap.
  size_t profile = 0;  ///< Which speed proposed it.
};

/// Refines a proposed offset and sees how strongly the poses support it.
Candidate examine(const Streams& streams, double time_offset, size_t profile) {
  constexpr size_t kMotions = 150;
  Evidence evidence;
  std::vector<Motion>& motions = evidence.motions;
  for (int round = 0; round < 3; ++round) {
    if (round > 0) time_offset += offset_step(motions);
    evidence = evidence_in_time(streams, time_offset, kMotions);
    if (motions.size() < 5) return {time_offset, 0, profile};
  }
  std::vector<double> turns;
  std::vector<double> travels;
  std::vector<double> mismatches;
  for (const Motion& motion : motions) {
    turns.push_back(motion.turn.norm());
    travels.push_back(motion.device.translation.norm());
    mismatches.push_back(std::abs(motion.turn.norm() - rotation_angle(motion.device.rotation)));
  }
  const MotionNoise noise = robust_start(motions).noise;
  const auto clarity = [](const std::vector<double>& sizes, double misfit) {
    const double size = quantile(sizes, 0.75);
    return std::log1p(size / (misfit + 0.003 * size + 1e-9));
  };
  const double overlap = evidence.matches.back().time - evidence.matches.front().time;
  const double clearness = clarity(turns, quantile(mismatches, 0.7)) + clarity(turns, noise.rotation) +
                           clarity(travels, noise.translation);
  return {time_offset, std::pow(overlap, 0.2) * clearness, profile};
}

}  // namespace

Evidence evidence_in_time(const Streams& streams, double time_offset, size_t most) {
  const double span = usual_span(streams);
  Evidence evidence = streams.match(time_offset, most, span);
  evidence.motions = informative_motions(evidence.matches, span);
  return evidence;
}

ClockSearch search_clock_offset(const Streams& streams) {
  const PoseTrack& robot = streams.robot();
  const PoseTrack& device = streams.device();
  const double longest = std::max(robot.end() - robot.start(), device.end() - device.start());
  const double step = std::max({0.02, longest / kMostSamples, std::min(robot.period(), device.period()) / 2});
  const double window = std::max({usual_span(streams) / 3, robot.period(), device.period()});
  const auto of_robot = speed_profiles(robot, step, window);
  const auto of_device = speed_profiles(device, step, window);
  ClockSearch best;
  if (of_robot[0].speed.size() < 5 || of_device[0].speed.size() < 5) return best;
  const auto offset_at = [&](double index) {
    return robot.start() - device.start() + (index + 1 - of_device[0].speed.size()) * step;
  };

  std::array<std::vector<Agreement>, 2> agreements;
  std::vector<Candidate> candidates{examine(streams, 0, 0)};
  for (size_t profile = 0; profile < agreements.size(); ++profile) {
    agreements[profile] = correlate(of_robot[profile], of_device[profile]);
    const auto apart = static_cast<size_t>(window / step) + 2;
    std::vector<double> proposals = peaks(agreements[profile], apart, profile == 0 ? kProposals : 2);
    // A motion that nearly repeats has many peaks, so the likely places get a hearing of their own:
    // clocks that nearly agree, and recordings that start together.
    for (const double likely : {0.0, robot.start() - device.start()}) {
      std::vector<Agreement> near = agreements[profile];
      for (size_t k = 0; k < near.size(); ++k)
        near[k].significance *= std::abs(offset_at(k) - likely) < kNear ? 1 : 0;
      for (const double index : peaks(near, apart, 1)) proposals.push_back(index);
    }
    for (const double index : proposals) {
      const auto is_same = [&](const Candidate& other) {
        return std::abs(other.time_offset - offset_at(index)) < step;
      };
      if (std::ranges::none_of(candidates, is_same))
        candidates.push_back(examine(streams, offset_at(index), profile));
    }
  }
  const Candidate winner = std::ranges::max(candidates, {}, [](const Candidate& candidate) {
    return candidate.support * (std::abs(candidate.time_offset) < kNear ? 1.04 : 1);
  });
  best.time_offset = winner.time_offset;

  for (const Candidate& candidate : candidates) {
    if (std::abs(candidate.time_offset - winner.time_offset) > 0.5 &&
        candidate.support > 0.96 * winner.support)
      best.rival = candidate.time_offset;
  }
  for (size_t k = 0; k < agreements[winner.profile].size(); ++k) {
    if (std::abs(offset_at(k) - best.time_offset) < 500 * step)
      best.curve.push_back({offset_at(k), 1 - agreements[winner.profile][k].correlation});
  }
  return best;
}

}  // namespace plumbline
