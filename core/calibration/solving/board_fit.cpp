#include "board_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>

#include "rest_tuning.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

// The unknowns are the parameters, then the error of the pose that every motion ends at.
constexpr int kUnknowns = kParameterCount + 6;
using BoardGram = Eigen::Matrix<double, kUnknowns + 1, kUnknowns + 1>;
using Square = Eigen::Matrix<double, kUnknowns, kUnknowns>;
/// One value for each group of errors: shifts across the line of sight and along it, then turns likewise.
using Groups = Eigen::Array4d;

/// The linearised problem, as sums of squares that only need dividing by each group's variance.
struct Problem {
  std::array<BoardGram, 4> groups{BoardGram::Zero(), BoardGram::Zero(), BoardGram::Zero(), BoardGram::Zero()};
  BoardGram prior = BoardGram::Zero();
  Groups counts = Groups::Zero();
};

Problem linearized(std::span<const PairedMove> motions, std::span<const Vector3> sights,
                   BoardFit::Place place, const MountEstimate& estimate) {
  Rows rows;
  linearize(motions, {}, estimate, rows, kPriorRows);
  add_priors(estimate, rows);
  Problem problem;
  problem.counts = Groups(2, 1, 2, 1) * motions.size();
  Eigen::Matrix<double, 1, kUnknowns + 1> row;
  for (Eigen::Index i = rows.rows() - kPriorRows; i < rows.rows(); ++i) {
    row << rows.row(i).head<kParameterCount>(), Vector6::Zero().transpose(), rows(i, kValue);
    problem.prior.noalias() += row.transpose() * row;
  }
  for (size_t i = 0; i < motions.size(); ++i) {
    const Matrix3 turn = motions[i].device.rotation.toRotationMatrix();
    Eigen::Matrix<double, 6, kUnknowns + 1> block = Eigen::Matrix<double, 6, kUnknowns + 1>::Zero();
    block.leftCols<kParameterCount>() = rows.block<6, kParameterCount>(6 * i, 0);
    block.block<3, 3>(0, kParameterCount) = block.block<3, 3>(3, kParameterCount + 3) = turn;
    block.col(kUnknowns) = rows.block<6, 1>(6 * i, kValue);
    // The residual's translation is that of the motion's end. This moves it to the board.
    const Vector3 board = place == BoardFit::Place::kMapOrigin ? sights[i] : Vector3::Zero();
    block.topRows<3>() += skew(motions[i].device.translation - board).lazyProduct(block.bottomRows<3>());
    const Vector3 along = sights[i].normalized();
    const Vector3 across = perpendicular_to(along);
    const std::array<Vector3, 3> axes{across, along.cross(across), along};
    for (int k = 0; k < 6; ++k) {
      row = axes[k % 3].transpose().lazyProduct(block.middleRows<3>(k / 3 * 3));
      problem.groups[k / 3 * 2 + k % 3 / 2].noalias() += row.transpose() * row;
    }
  }
  return problem;
}

struct Solution {
  Groups variances = Groups::Ones();
  Groups freedom = Groups::Zero();
  Parameters step = Parameters::Zero();
  double deviance = 0;  ///< -2 log likelihood, restricted.
};

BoardGram weighted(const Problem& problem, const Groups& variances) {
  BoardGram whole = problem.prior;
  for (int k = 0; k < 4; ++k) whole += problem.groups[k] / variances[k];
  return whole;
}

/// Restricted maximum likelihood: each variance comes from its residuals and the freedom that the fit left
/// them.
Solution settle(const Problem& problem, const ParameterMatrix& free, bool by_axis) {
  Square moving = Square::Identity();
  moving.topLeftCorner<kParameterCount, kParameterCount>() = free;
  Solution solution;
  for (int k = 0; k < 4; ++k) solution.variances[k] = square(kBoard.first_sigma);
  for (int round = 0;; ++round) {
    const BoardGram whole = weighted(problem, solution.variances);
    const Eigen::LLT<Square> factor(moving * whole.topLeftCorner<kUnknowns, kUnknowns>() * moving +
                                    Square::Identity() - moving);
    const Square inverse = factor.solve(moving);
    Eigen::Matrix<double, kUnknowns + 1, 1> point;
    point << -inverse * (moving * whole.topRightCorner<kUnknowns, 1>()), 1;
    Groups squares;
    for (int k = 0; k < 4; ++k) {
      const BoardGram& group = problem.groups[k];
      const double absorbed =
          inverse.cwiseProduct(group.topLeftCorner<kUnknowns, kUnknowns>()).sum() / solution.variances[k];
      solution.freedom[k] = std::max(problem.counts[k] - absorbed, kChainFit.least_freedom);
      squares[k] = std::max(point.dot(group * point), 0.0);
    }
    if (round == kBoard.rounds) {
      solution.step = point.head<kParameterCount>();
      solution.deviance = (problem.counts * solution.variances.log() + squares / solution.variances).sum() +
                          2 * factor.matrixLLT().diagonal().array().log().sum();
      if (!by_axis) solution.freedom += Groups(solution.freedom({1, 0, 3, 2}));
      return solution;
    }
    for (int k = 0; k < 4; ++k) {
      const double pooled = (squares[k] + squares[k ^ 1]) / (solution.freedom[k] + solution.freedom[k ^ 1]);
      const double own =
          (squares[k] + kBoard.borrowed_freedom * pooled) / (solution.freedom[k] + kBoard.borrowed_freedom);
      solution.variances[k] = std::max(by_axis ? own : pooled, square(kBoard.least_sigma));
    }
  }
}

/// About the parameters alone. A sigma known from few residuals counts for less, as in Student's t.
ParameterMatrix information_of(const Problem& problem, const Solution& solution) {
  const BoardGram whole =
      weighted(problem, solution.variances * solution.freedom.unaryExpr(&student_inflation));
  const Eigen::Matrix<double, 6, kParameterCount> coupling =
      whole.block<6, kParameterCount>(kParameterCount, 0);
  const Matrix6 end = whole.block<6, 6>(kParameterCount, kParameterCount);
  return whole.topLeftCorner<kParameterCount, kParameterCount>() -
         coupling.transpose() * (end.inverse() * coupling);
}

/// The camera's mean line of sight in its own frame, if the board stays in view.
std::optional<Vector3> line_of_sight(std::span<const Match> matches, BoardFit::Place place) {
  const auto board_of = [&](const Match& match) -> Vector3 {
    return place == BoardFit::Place::kDevice ? match.map_from_device.translation
                                             : match.map_from_device.inverse().translation;
  };
  Vector3 mean = Vector3::Zero();
  for (const Match& match : matches) mean += board_of(match).normalized();
  mean.normalize();
  const bool in_view = std::ranges::all_of(matches, [&](const Match& match) {
    const Vector3 board = board_of(match);
    return board.norm() > kBoard.least_distance && board.dot(mean) > kBoard.view_cosine * board.norm();
  });
  return in_view ? std::optional(mean) : std::nullopt;
}

}  // namespace

BoardFit::BoardFit(const Evidence& evidence, Place place) : place_(place) {
  const int end = evidence.motions.front().first;
  const auto add = [&](int row) {
    motions_.push_back(make_motion(evidence.matches, row, end));
    sights_.push_back(evidence.matches[row].map_from_device.inverse().translation);
  };
  add(end);
  for (const PairedMove& motion : evidence.motions) add(motion.second);
}

std::optional<BoardFit> BoardFit::find(const Evidence& evidence, const MountEstimate& estimate,
                                       const ParameterMatrix& free) {
  const size_t count = evidence.matches.size();
  if (count < kBoard.least_poses) return std::nullopt;
  ParameterMatrix with_scale = free;
  with_scale(kScale, kScale) = 1;
  std::optional<BoardFit> best;
  std::optional<std::pair<Problem, Solution>> plain;
  bool optical = false;
  for (const Place place : {Place::kDevice, Place::kMapOrigin}) {
    const auto sight = line_of_sight(evidence.matches, place);
    const bool along_z = sight && sight->z() > kBoard.optical_cosine;
    if (!sight || (!along_z && count < kBoard.any_axis_poses)) continue;
    optical = optical || along_z;
    BoardFit board(evidence, place);
    // A sample is enough to choose between models, and the scrambled order makes its first poses one.
    const auto sample = std::span(board.motions_).first(std::min(count, kChainFit.motions_for_noise));
    const Problem problem = linearized(sample, board.sights_, place, estimate);
    if (!plain) {
      plain.emplace(
          place == Place::kDevice ? problem : linearized(sample, board.sights_, Place::kDevice, estimate),
          Solution{});
      plain->second = settle(plain->first, with_scale, false);
    }
    const Solution solution = settle(problem, with_scale, true);
    board.gain_ = plain->second.deviance - solution.deviance;
    if (!std::isfinite(board.gain_) || (best && board.gain_ <= best->gain_)) continue;
    const bool better = board.gain_ > kBoard.clearly_better;
    const ParameterMatrix covariance = invert_free(
        better ? information_of(problem, solution) : information_of(plain->first, plain->second), with_scale);
    board.scale_test_ = {estimate.scale + (better ? solution : plain->second).step[kScale] - 1,
                         std::sqrt(covariance(kScale, kScale)),
                         covariance.block<3, 1>(kTranslation, kScale) / covariance(kScale, kScale)};
    best = std::move(board);
  }
  if (best) best->optical_ = optical;
  return best;
}

bool BoardFit::likely() const { return optical_ || gain_ > kBoard.surely_better; }

Fit BoardFit::fit(const MountEstimate& estimate, const ParameterMatrix& free) const {
  Fit fit{.estimate = estimate, .free = free};
  for (int step = 0; step < kBoard.steps; ++step) {
    const Problem problem = linearized(motions_, sights_, place_, fit.estimate);
    const Solution solution = settle(problem, free, true);
    fit.estimate = fit.estimate.moved(free * solution.step);
    fit.information = information_of(problem, solution);
  }
  fit.covariance = invert_free(fit.information, free);
  return fit;
}

}  // namespace plumbline
