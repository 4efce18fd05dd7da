#include "speed_profile.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <bit>

#include "geometry/rotation.hpp"
#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {

std::array<SpeedProfile, 2> speed_profiles(const PoseTrack& track, double step, double window) {
  const auto count = static_cast<size_t>((track.end() - track.start()) / step) + 1;
  const auto reach = static_cast<size_t>(std::max(1.0, std::round(window / step)));
  std::vector<std::optional<Pose>> poses(count);
  for (size_t i = 0; i < count; ++i) poses[i] = track.at(track.start() + i * step);
  std::array<SpeedProfile, 2> profiles;
  for (size_t i = 0; i + reach < count; ++i) {
    const bool known = poses[i] && poses[i + reach];
    profiles[0].speed.push_back(known ? poses[i]->rotation.angularDistance(poses[i + reach]->rotation) : 0);
    profiles[1].speed.push_back(known ? (poses[i]->translation - poses[i + reach]->translation).norm() : 0);
    for (SpeedProfile& profile : profiles) profile.known.push_back(known ? 1 : 0);
  }
  // A running median removes the spikes of outliers, and a ceiling what is left of jumps.
  for (SpeedProfile& profile : profiles) {
    const std::vector<double> raw = profile.speed;
    for (size_t i = 2; i + 2 < raw.size(); ++i) {
      std::array<double, 5> near{raw[i - 2], raw[i - 1], raw[i], raw[i + 1], raw[i + 2]};
      std::ranges::sort(near);
      if (raw[i] > kSpeedProfileTuning.spike_ratio * near[2] && near[0] > 0) profile.speed[i] = near[2];
    }
    const double ceiling =
        kSpeedProfileTuning.ceiling_ratio * quantile(profile.speed, kSpeedProfileTuning.high_quantile);
    for (double& speed : profile.speed) speed = ceiling > 0 ? std::min(speed / ceiling, 1.0) : speed;
  }
  return profiles;
}

std::vector<SpeedAgreement> correlate(const SpeedProfile& robot, const SpeedProfile& device) {
  using Spectrum = std::vector<std::complex<double>>;
  const size_t shifts = robot.speed.size() + device.speed.size() - 1;
  const size_t size = std::bit_ceil(shifts + 4);
  Eigen::FFT<double> fft({}, Eigen::FFT<double>::HalfSpectrum);
  const auto powers = [&](const SpeedProfile& profile, bool reversed) {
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
  const double least_overlap = std::max(kSpeedProfileTuning.least_overlap,
                                        kSpeedProfileTuning.least_overlap_share * std::ranges::max(sum[0]));
  std::vector<SpeedAgreement> agreements(shifts);
  for (size_t k = 0; k < shifts; ++k) {
    const double count = sum[0][k];
    if (count < least_overlap) continue;
    const double robot_spread = sum[3][k] - square(sum[1][k]) / count;
    const double device_spread = sum[4][k] - square(sum[2][k]) / count;
    if (std::min(robot_spread, device_spread) < kSpeedProfileTuning.least_variance * count) continue;
    const double correlation = std::clamp(
        (sum[5][k] - sum[1][k] * sum[2][k] / count) / std::sqrt(robot_spread * device_spread), 0.0, 1.0);
    agreements[k] = {correlation,
                     -std::sqrt(count) * std::log(kSpeedProfileTuning.unit_padded - square(correlation))};
  }
  return agreements;
}

std::vector<double> agreement_peaks(std::vector<SpeedAgreement> agreements, size_t apart, size_t most) {
  std::vector<double> found;
  double first = 0;
  while (found.size() < most) {
    const auto top = std::ranges::max_element(agreements, {}, &SpeedAgreement::significance);
    first = std::max(first, top->significance);
    if (top->significance <= kSpeedProfileTuning.least_peak * first) break;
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

}  // namespace plumbline
