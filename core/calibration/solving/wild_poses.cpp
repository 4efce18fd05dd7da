#include "wild_poses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "closed_form.hpp"
#include "geometry/algebra.hpp"
#include "rest_pairs.hpp"
#include "rest_tuning.hpp"

namespace plumbline {
namespace {

/// Squared errors: translation, then rotation.
using Squares = Eigen::Array2d;

/// The mount and the one fixed map that some of the rows give.
class FixedMap {
 public:
  FixedMap(std::span<const Match> matches, std::span<const int> rows)
      : matches_(matches), estimate_(closed_form(motions_along(matches, rows), true)) {
    Matrix3 correlation = Matrix3::Zero();
    Vector3 world_centre = Vector3::Zero();
    Vector3 map_centre = Vector3::Zero();
    for (const int row : rows) {
      const Pose by_robot = world_from_device(row);
      correlation +=
          (matches[row].map_from_device.rotation * by_robot.rotation.conjugate()).toRotationMatrix();
      world_centre += by_robot.translation / rows.size();
      map_centre += matches[row].map_from_device.translation / rows.size();
    }
    const Quaternion rotation = best_rotation(correlation);
    map_from_world_ = {rotation, map_centre - rotation * world_centre};
  }

  [[nodiscard]] Squares error(int row) const {
    const Pose predicted = map_from_world_ * world_from_device(row);
    const Pose& seen = matches_[row].map_from_device;
    return Squares((predicted.translation - seen.translation).squaredNorm(),
                   4 * (predicted.rotation.conjugate() * seen.rotation).vec().squaredNorm()) +
           square(kWildPose.least_error);
  }

  [[nodiscard]] Squares sum(std::span<const int> rows) const {
    Squares total = Squares::Zero();
    for (const int row : rows) total += error(row);
    return total;
  }

  /// The `count` rows that fit best, in the order given.
  [[nodiscard]] std::vector<int> closest(std::span<const int> rows, size_t count) const {
    std::vector<double> misfits;
    for (const int row : rows) misfits.push_back(error(row).prod());
    std::vector<double> sorted = misfits;
    std::ranges::nth_element(sorted, sorted.begin() + (count - 1));
    std::vector<int> kept;
    for (size_t i = 0; i < rows.size(); ++i) {
      if (!(misfits[i] > sorted[count - 1])) kept.push_back(rows[i]);
    }
    return kept;
  }

  /// Of the move from the row before, which a jump of the map before that one does not touch.
  [[nodiscard]] Squares step_error(int row) const {
    const Vector6 residual = motion_residual(make_motion(matches_, row - 1, row), estimate_);
    return {residual.head<3>().squaredNorm(), residual.tail<3>().squaredNorm()};
  }

 private:
  [[nodiscard]] Pose world_from_device(int row) const {
    const Pose& head = matches_[row].world_from_head;
    return Pose{head.rotation, estimate_.scale * head.translation} * estimate_.head_from_device;
  }

  std::span<const Match> matches_;
  MountEstimate estimate_;
  Pose map_from_world_;
};

/// Least trimmed squares: the rows, a few over half, that agree best with each other.
std::vector<int> majority(std::span<const Match> matches, std::span<const int> rows) {
  const size_t count = rows.size() / 2 + 2;
  std::vector<int> drawn(rows.begin(), rows.end());
  std::minstd_rand engine(rows.size());
  std::vector<int> best = drawn;
  double least = INFINITY;
  for (int trial = 0; trial < kWildPose.triples; ++trial) {
    for (size_t i = 0; i < 3; ++i) std::swap(drawn[i], drawn[i + engine() % (drawn.size() - i)]);
    const FixedMap map(matches, std::span(drawn).first(3));
    std::vector<int> kept = map.closest(rows, count);
    if (const double misfit = map.sum(kept).prod(); misfit < least) {
      least = misfit;
      best = std::move(kept);
    }
  }
  return FixedMap(matches, best).closest(rows, count);
}

/// The squared error beyond which a pose does not belong with these.
Squares error_limit(const FixedMap& map, std::span<const int> rows) {
  return square(kWildPose.rms_ratio + kWildPose.rms_ratio_few / (rows.size() - 3)) * map.sum(rows) /
         rows.size();
}

struct Verdict {
  std::vector<int> wild;  ///< Ascending.
  bool map_jumped = false;
};

/// Takes the other rows into the majority for as long as any fits.
Verdict judge(std::span<const Match> matches) {
  std::vector<int> doubted = scrambled_rows(matches);
  std::vector<int> trusted =
      majority(matches, std::span(doubted).first(std::min(doubted.size(), kWildPose.sample)));
  std::erase_if(doubted, [&](int row) { return std::ranges::find(trusted, row) != trusted.end(); });
  FixedMap map(matches, trusted);
  Squares limit = error_limit(map, trusted);
  for (bool refit = false; !doubted.empty();) {
    const Squares before = map.sum(trusted);
    std::vector<int> grown = trusted;
    const size_t taken = std::erase_if(doubted, [&](int row) {
      // A pose that alone turns about some axis cannot be predicted, but costs the others nothing.
      const auto added_error = [&] {
        std::vector<int> with = trusted;
        with.push_back(row);
        return Squares(FixedMap(matches, with).sum(with) - before);
      };
      if (((refit ? added_error() : map.error(row)) > limit).any()) return false;
      if (refit || grown.size() < kWildPose.sample) grown.push_back(row);
      return true;
    });
    if (taken == 0 && refit) break;
    refit = taken == 0;
    trusted = std::move(grown);
    map = FixedMap(matches, trusted);
    limit = error_limit(map, trusted);
  }
  std::ranges::sort(doubted);
  Verdict verdict;
  for (size_t first = 0, end = 1; first < doubted.size(); first = end++) {
    while (end < doubted.size() && doubted[end] == doubted[end - 1] + 1 &&
           (map.step_error(doubted[end]) < limit).all())
      ++end;
    if (end - first >= kWildPose.least_run)
      verdict.map_jumped = true;
    else
      verdict.wild.insert(verdict.wild.end(), doubted.begin() + first, doubted.begin() + end);
  }
  return verdict;
}

}  // namespace

std::vector<int> drop_wild_poses(Evidence& evidence) {
  std::vector<Match>& matches = evidence.matches;
  const Verdict verdict = matches.size() < kWildPose.least_poses ? Verdict{} : judge(matches);
  for (size_t i = verdict.wild.size(); i-- > 0;) matches.erase(matches.begin() + verdict.wild[i]);
  if (matches.size() > 1) choose_spans(evidence, verdict.map_jumped);
  if (verdict.wild.size() <= kWildPose.most_named) return verdict.wild;
  evidence.doubt = fmt::format("{} later poses disagree with the others too and were left out.",
                               verdict.wild.size() - kWildPose.most_named);
  return {verdict.wild.begin(), verdict.wild.begin() + kWildPose.most_named};
}

}  // namespace plumbline
