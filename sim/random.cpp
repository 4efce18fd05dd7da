#include "random.hpp"

#include <Random123/philox.h>

#include <cmath>

#include "geometry/rotation.hpp"

namespace plumbline {

std::array<double, 4> NoiseStream::uniform(std::int64_t tick, std::uint32_t index) const {
  const r123::Philox4x32::ctr_type counter{
      {trial_.trial, static_cast<std::uint32_t>(source_), static_cast<std::uint32_t>(tick), index}};
  const r123::Philox4x32::key_type key{
      {static_cast<std::uint32_t>(trial_.seed), static_cast<std::uint32_t>(trial_.seed >> 32)}};
  const auto bits = r123::Philox4x32()(counter, key);
  std::array<double, 4> draws{};
  for (size_t i = 0; i < draws.size(); ++i) draws[i] = (bits[i] + 0.5) * 0x1p-32;
  return draws;
}

std::array<double, 4> NoiseStream::normal(std::int64_t tick, std::uint32_t index) const {
  std::array<double, 4> draws = uniform(tick, index);
  for (size_t i = 0; i < draws.size(); i += 2) {  // Box-Muller
    const double radius = std::sqrt(-2 * std::log(draws[i]));
    const double angle = 2 * kPi * (draws[i + 1] - 0.5);
    draws[i] = radius * std::cos(angle);
    draws[i + 1] = radius * std::sin(angle);
  }
  return draws;
}

Vector3 NoiseStream::normal3(std::int64_t tick, std::uint32_t index) const {
  return Vector3(normal(tick, index).data());
}

}  // namespace plumbline
