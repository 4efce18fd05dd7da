#pragma once

#include <array>
#include <cstdint>

#include "engine/experiment.hpp"

namespace plumbline {

/// 0xRRGGBB, from Okabe and Ito's set, which colour-blind readers can tell apart.
constexpr std::uint32_t rgb_of(Color color) {
  constexpr std::array<std::uint32_t, 9> kColors{0x222222, 0xE69F00, 0x56B4E9, 0x009E73, 0xF0E442,
                                                 0x0072B2, 0xD55E00, 0xCC79A7, 0x999999};
  return kColors[static_cast<size_t>(color)];
}

/// Colours for series that have no role of their own.
constexpr Color nth_color(size_t index) {
  constexpr std::array kOrder{Color::kBlue, Color::kOrange,    Color::kGreen, Color::kPurple,
                              Color::kSky,  Color::kVermilion, Color::kGrey};
  return kOrder[index % kOrder.size()];
}

}  // namespace plumbline
