#pragma once

#include <cstddef>

// Past one of these a mesh is passed over with a warning.

namespace plumbline::limits {

inline constexpr size_t kMeshFileBytes = size_t{64} << 20;
inline constexpr size_t kMeshTriangles = 2'000'000;
inline constexpr size_t kRobotTriangles = 10'000'000;
/// Metres from the link's origin. A mesh in millimetres that lacks its scale reaches farther.
inline constexpr double kMeshReach = 20;
/// What reading one file may take.
inline constexpr unsigned kMeshSeconds = 20;
inline constexpr size_t kMeshMemoryBytes = size_t{2} << 30;

}  // namespace plumbline::limits
