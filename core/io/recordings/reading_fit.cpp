#include "reading_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "calibration/pairing/paired_recordings.hpp"
#include "calibration/pairing/stops.hpp"
#include "calibration/pairing/tuning.hpp"
#include "calibration/solving/robust_start.hpp"
#include "geometry/conventions.hpp"
#include "geometry/statistics.hpp"

namespace plumbline {
namespace {

constexpr size_t kMoves = 100;  ///< Enough to rank readings.
constexpr double kMisfitQuantile =
    0.6;                                ///< Above the median, and below the moves that a few bad poses spoil.
constexpr double kSizeQuantile = 0.75;  ///< Picks a usual move, past any pauses.
constexpr double kLargeQuantile = 0.98;   ///< Picks a large turn that is no outlier.
constexpr double kTurningShare = 0.3;     ///< Of that turn. A move with less is mostly straight.
constexpr double kLeastShare = 1e-4;      ///< Of a move, so that exact data do not win by rounding.
constexpr double kLeastTravel = 0.01;     ///< m. A tracker's jitter, for a device that only turns.
constexpr double kLeastGain = 1.5;        ///< In the product of the residuals, however many poses there are.
constexpr double kChanceGain = 6;         ///< Its logarithm grows by this over the number of moves.
constexpr double kSlipCost = 1.5;         ///< Margins. A reading that needs no slip wins a tie.
constexpr double kWorstTurnShare = 0.25;  ///< A wrong match leaves about 1, and a noisy camera 0.1.
constexpr double kSameMountTurn = 0.01;   ///< rad between two rough mounts.
constexpr double kSameShare = 0.01;       ///< Of a move's travel, likewise.

using Mend = Pose (*)(const Pose&);
Pose unchanged(const Pose& pose) { return pose; }
Pose inverted(const Pose& pose) { return pose.inverse(); }
Pose w_first(const Pose& pose) { return {from_w_first(pose.rotation), pose.translation}; }
Pose mirrored(const Pose& pose) { return {from_unity(pose.rotation), from_unity(pose.translation)}; }

/// Only turns tell rotations apart, and a drive has few. So most of the moves that are kept turn in both
/// recordings.
std::vector<PairedMove> favouring_turns(const std::vector<PairedMove>& all) {
  const auto turn_of = [](const PairedMove& move) {
    return std::min(move.turn.norm(), rotation_angle(move.device.rotation));
  };
  std::vector<double> turns(all.size());
  std::ranges::transform(all, turns.begin(), turn_of);
  const double least = kTurningShare * quantile(std::move(turns), kLargeQuantile);
  std::vector<PairedMove> turning = all;
  std::erase_if(turning, [&](const PairedMove& move) { return turn_of(move) < least; });
  std::vector<PairedMove> moves = thinned(turning, 2 * kMoves / 3);
  const std::vector<PairedMove> others = thinned(all, moves.size() / 2 + 1);
  moves.insert(moves.end(), others.begin(), others.end());
  return moves;
}

/// Poses at rest are compared near and far, since neighbours may differ by little.
std::vector<PairedMove> moves_of(const Evidence& evidence) {
  if (!evidence.at_rest) return favouring_turns(evidence.motions);
  std::vector<PairedMove> moves;
  const int count = static_cast<int>(evidence.matches.size());
  const int stride = 1 + count / static_cast<int>(kMoves);
  for (int span = 1; span < count; span *= 3) {
    for (int i = 0; i + span < count; i += stride)
      moves.push_back(make_motion(evidence.matches, i, i + span));
  }
  return thinned(moves, kMoves);
}

ReadingFit fit_moves(const Evidence& evidence, std::vector<PairedMove> moves, Mend robot, Mend device) {
  for (PairedMove& move : moves) {
    std::array<Match, 2> ends{evidence.matches[move.first], evidence.matches[move.second]};
    for (Match& end : ends) end = {end.time, robot(end.world_from_head), device(end.map_from_device)};
    move = make_motion(ends, 0, 1);
  }
  const MountEstimate estimate = robust_start(moves).estimate;
  const auto of_moves = [&](double fraction, const auto& size) {
    std::vector<double> sizes(moves.size());
    std::ranges::transform(moves, sizes.begin(), size);
    return quantile(std::move(sizes), fraction);
  };
  const auto residual = [&](int first) {
    return of_moves(kMisfitQuantile, [&](const PairedMove& move) {
      return motion_residual(move, estimate).segment<3>(first).norm();
    });
  };
  const double turn = of_moves(kSizeQuantile, [](const PairedMove& move) { return move.turn.norm(); });
  const double travel = kLeastTravel + of_moves(kSizeQuantile, [](const PairedMove& move) {
                          return move.device.translation.norm();
                        });
  const double turn_share = residual(3) / (turn + kStreamPairing.least_turn);
  return {.misfit = std::log((turn_share + kLeastShare) * (residual(0) / travel + kLeastShare)),
          .margin = std::log(kLeastGain) + kChanceGain / static_cast<double>(evidence.matches.size() - 2),
          .turns_agree = turn_share < kWorstTurnShare,
          .head_from_device = estimate.head_from_device,
          .travel = travel / estimate.scale};
}

std::optional<ReadingFit> fit_paired(const CalibrationData& data, const CalibrationOptions& options,
                                     OpenOrders open) {
  Evidence evidence;
  try {
    const auto shared = shared_rows(data, options);
    evidence = pair_recordings(shared ? *shared : data, options).evidence;
    require_motion(evidence);
  } catch (const Unsolvable&) {
    return std::nullopt;
  }
  const std::vector<PairedMove> moves = moves_of(evidence);
  std::vector<std::pair<Mend, Mend>> slips{{unchanged, inverted}, {unchanged, mirrored}};
  if (open.robot) slips.emplace_back(w_first, unchanged);
  if (open.device) slips.emplace_back(unchanged, w_first);
  ReadingFit best = fit_moves(evidence, moves, unchanged, unchanged);
  for (const auto& [robot, device] : slips) {
    ReadingFit fit = fit_moves(evidence, moves, robot, device);
    fit.misfit += kSlipCost * fit.margin;
    if (fit.misfit < best.misfit) best = fit;
  }
  return std::isfinite(best.misfit) ? std::optional(best) : std::nullopt;
}

}  // namespace

std::optional<ReadingFit> fit_readings(const CalibrationData& data, bool share_a_clock, OpenOrders open) {
  CalibrationOptions options;
  if (share_a_clock) options.time_offset = 0;
  // Short lists of one length may be stops, whatever their stamps.
  const size_t count = data.world_from_head.size();
  std::optional<ReadingFit> by_row;
  if (count == data.map_from_device.size() && count <= kStopPairing.short_list &&
      !taken_at_rest(data, options))
    by_row = fit_paired(data, {.pairing = Pairing::kAtRest}, open);
  const std::optional<ReadingFit> fit = fit_paired(data, options, open);
  return !fit || (by_row && by_row->misfit < fit->misfit) ? by_row : fit;
}

bool give_same_mount(const ReadingFit& first, const ReadingFit& second) {
  return first.head_from_device.rotation.angularDistance(second.head_from_device.rotation) < kSameMountTurn &&
         (first.head_from_device.translation - second.head_from_device.translation).norm() <
             kSameShare * first.travel;
}

}  // namespace plumbline
