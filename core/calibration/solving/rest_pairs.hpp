#pragma once

#include "mount_model.hpp"

// Which poses at rest are compared with which.

namespace plumbline {

/// The rows in a scrambled order that depends on the poses alone, so that neighbours in it are as far apart
/// as any two poses, however the list was written.
std::vector<int> scrambled_rows(std::span<const Match> matches);

/// One motion from each of the rows to the next.
std::vector<PairedMove> motions_along(std::span<const Match> matches, std::span<const int> rows);

/// Gives the evidence the motions that stand highest above the noise: those along the scrambled rows, unless
/// the map or the odometry drifts so much that a span of a few rows does better.
void choose_spans(Evidence& evidence, bool map_jumped);

/// Whether a sweep comes back to its places and agrees there as well as its neighbouring rows do. Its errors
/// then belong to the poses, as an arm's do, and only look like drift.
bool returns_agree(std::span<const Match> matches, const MountEstimate& estimate);

}  // namespace plumbline
