#pragma once

#include <cstddef>

// Sizes far above real use, past which a reader refuses rather than exhausts the machine.

namespace plumbline::limits {

inline constexpr size_t kDataFileBytes = size_t{1} << 30;
inline constexpr size_t kSettingsFileBytes = size_t{4} << 20;
inline constexpr size_t kLineBytes = size_t{1} << 20;
inline constexpr size_t kRows = 5'000'000;
inline constexpr int kYamlDepth = 16;
/// Counted with aliases expanded.
inline constexpr size_t kYamlNodes = 100'000;
inline constexpr size_t kLinks = 1000;
inline constexpr size_t kBeams = 100'000;
/// Metres from the origin. The mapper places points in single precision, which is good to a millimetre there.
inline constexpr double kOdometry = 10'000;
inline constexpr long kImageSide = 16'384;
inline constexpr long kImagePixels = 50'000'000;
/// The largest coordinate in a data file; a UTM northing in millimetres fits.
inline constexpr double kCoordinate = 1e11;

}  // namespace plumbline::limits
