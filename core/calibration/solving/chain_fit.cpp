#include "chain_fit.hpp"

#include <Eigen/Cholesky>

#include "tuning.hpp"

namespace plumbline {
namespace {

using Gram = Eigen::Matrix<double, kParameterCount + 1, kParameterCount + 1>;

bool is_used(const PairedMove& motion) { return motion.weight >= 0.5; }

/// Finds noise levels by restricted maximum likelihood, on the problem linearised at one estimate.
class NoiseSearch {
 public:
  NoiseSearch(std::span<const PairedMove> motions, const MountEstimate& estimate, const ParameterMatrix& free)
      : motions_(motions),
        estimate_(estimate),
        free_(free),
        count_(3.0 * std::ranges::count_if(motions, is_used)) {
    linearize(motions, {}, estimate, rows_, kPriorRows);
    add_priors(estimate, rows_);
  }

  struct Result {
    ChainNoise noise;
    double deviance = 0;  ///< -2 log likelihood.
    Vector2 freedom;      ///< The residuals' degrees of freedom: rotation, translation.
  };

  /// Each sigma is rescaled by its own residuals and the degrees of freedom that the fit left them.
  [[nodiscard]] Result settle(ChainNoise noise, int rounds) const {
    Result result;
    for (int round = 0; round < rounds; ++round) {
      const ChainWhitener whitener(motions_, noise, estimate_.head_from_device);
      Rows rows = rows_;
      whitener.apply(rows);
      std::array<Gram, 2> parts{Gram::Zero(), Gram::Zero()};
      for (Eigen::Index i = 0; i + kPriorRows < rows.rows(); ++i)
        parts[i / 3 % 2].noalias() += rows.row(i).transpose() * rows.row(i);
      const Gram whole = parts[0] + parts[1] + gram_matrix(rows.bottomRows<kPriorRows>());
      const ParameterMatrix information = whole.topLeftCorner<kParameterCount, kParameterCount>();
      const ParameterMatrix inverse = invert_free(information, free_);
      Eigen::Matrix<double, kParameterCount + 1, 1> solution;
      solution << -inverse * whole.topRightCorner<kParameterCount, 1>(), 1;
      Vector2 variance;
      for (int part = 0; part < 2; ++part) {
        const double absorbed =
            inverse.cwiseProduct(parts[part].topLeftCorner<kParameterCount, kParameterCount>()).sum();
        result.freedom[part] = std::max(count_ - absorbed, kChainFit.least_freedom);
        variance[part] = std::max(solution.dot(parts[part] * solution), 0.0) / result.freedom[part];
      }
      const ParameterMatrix padded = free_ * information * free_ + ParameterMatrix::Identity() - free_;
      result.deviance = whitener.log_determinant() +
                        2 * padded.llt().matrixLLT().diagonal().array().log().sum() +
                        result.freedom.dot((variance.array().max(1e-300).log() + 1).matrix());
      noise.orientation = std::max(noise.orientation * std::sqrt(variance[0]), kLeastNoise.rotation);
      noise.position = std::max(noise.position * std::max(std::sqrt(variance[1]), kChainFit.least_shrink),
                                kLeastNoise.translation);
    }
    result.noise = noise;
    return result;
  }

  /// Independent errors on the device, unless another model explains the residuals clearly better.
  [[nodiscard]] NoiseChoice choose(const ChainNoise& guess, bool may_walk) const {
    Result best = settle(guess, kChainFit.rounds);
    if (motions_.size() < kChainFit.least_motions) return {best.noise, best.freedom};
    const double plain = best.deviance;
    const auto try_model = [&](double walk, double robot_share, double margin, double balance = 1) {
      const double shrink = std::sqrt((2 + square(best.noise.walk)) / (2 + square(walk)));
      const Result other =
          settle({shrink * best.noise.position, shrink * best.noise.orientation, walk, robot_share, balance},
                 kChainFit.rounds);
      if (!(other.deviance < best.deviance - margin)) return false;
      best = other;
      return true;
    };
    const double swing = best.noise.orientation * estimate_.head_from_device.translation.norm();
    if (swing > kChainFit.least_swing * best.noise.position && try_model(0, 0.5, kChainFit.clearly_better))
      try_model(0, 1, 0);
    const double share = best.noise.robot_share;
    const double without_walk = best.deviance;
    if (may_walk && try_model(kChainFit.slight_walk, share, kChainFit.clearly_better) &&
        try_model(kChainFit.even_walk, share, 0))
      try_model(kChainFit.strong_walk, share, 0);
    if (const double walk = best.noise.walk; walk > 0 && !try_model(walk, share, 0, kChainFit.uneven_walk))
      try_model(walk, share, 0, 1 / kChainFit.uneven_walk);
    return {best.noise, best.freedom, plain - best.deviance, without_walk - best.deviance};
  }

 private:
  std::span<const PairedMove> motions_;
  const MountEstimate& estimate_;
  const ParameterMatrix& free_;
  double count_;
  Rows rows_;
};

}  // namespace

ChainWhitener::ChainWhitener(std::span<const PairedMove> motions, const ChainNoise& noise,
                             const Pose& head_from_device)
    : own_(motions.size(), Matrix6::Zero()), previous_(motions.size(), Matrix6::Zero()) {
  // A pose's error, in its own axes with the rotation first.
  const Matrix3 lever = skew(head_from_device.rotation.conjugate() * head_from_device.translation);
  Matrix6 pose_error = Matrix6::Zero();
  pose_error.diagonal() << Vector3::Constant(square(noise.orientation)),
      Vector3::Constant(square(noise.position));
  Matrix6 walk = square(noise.walk) * pose_error;
  walk.topLeftCorner<3, 3>() /= square(noise.walk_balance);
  walk.bottomRightCorner<3, 3>() *= square(noise.walk_balance);
  const double robot_variance = noise.robot_share * square(noise.orientation);
  pose_error.topRightCorner<3, 3>() = robot_variance * lever;
  pose_error.bottomLeftCorner<3, 3>() = -robot_variance * lever;
  pose_error.bottomRightCorner<3, 3>() -= robot_variance * lever * lever;

  Matrix6 carried =
      Matrix6::Zero();  // The last motion's whitened residual's covariance with its second pose.
  for (size_t i = 0; i < motions.size(); ++i) {
    if (!is_used(motions[i])) {
      carried.setZero();
      continue;
    }
    // residual = second * (the second pose's error) - first * (the first pose's error) + walk
    Matrix6 first = Matrix6::Identity();
    first.bottomLeftCorner<3, 3>() = -skew(motions[i].device.translation);
    Matrix6 second = Matrix6::Zero();
    second.topLeftCorner<3, 3>() = second.bottomRightCorner<3, 3>() =
        motions[i].device.rotation.toRotationMatrix();
    const Matrix6 shared = -first * carried.transpose();
    const Matrix6 turned = second * pose_error;
    const Matrix6 variance = turned * second.transpose() + first * pose_error * first.transpose() + walk -
                             shared * shared.transpose();
    const Eigen::LLT<Matrix6> factor(variance);
    Matrix6 inverse = Matrix6::Identity();
    for (int column = 0; column < 6; ++column) factor.matrixL().solveInPlace(inverse.col(column));
    log_determinant_ += 2 * std::log(factor.matrixLLT().diagonal().prod());
    own_[i] << inverse.rightCols<3>(), inverse.leftCols<3>();
    previous_[i] = -inverse * shared;
    carried = inverse * turned;
  }
}

void ChainWhitener::apply(Rows& rows) const {
  Eigen::Matrix<double, 6, kParameterCount + 1, Eigen::RowMajor> last;
  last.setZero();
  for (size_t i = 0; i < own_.size(); ++i) {
    last = (own_[i].lazyProduct(rows.middleRows<6>(6 * i)) + previous_[i].lazyProduct(last)).eval();
    rows.middleRows<6>(6 * i) = last;
  }
}

NoiseChoice choose_noise(std::span<const PairedMove> motions, const MountEstimate& estimate,
                         const ParameterMatrix& free, bool may_walk) {
  const auto sample = motions.first(std::min(motions.size(), kChainFit.motions_for_noise));
  const MotionNoise guess = motion_noise(sample, estimate);
  return NoiseSearch(sample, estimate, free)
      .choose({guess.translation / std::sqrt(2), guess.rotation / std::sqrt(2)}, may_walk);
}

Fit fit_chain(const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free,
              const std::optional<DeviceNoise>& known) {
  if (!known)
    return fit_chain(evidence, estimate, free, choose_noise(evidence.motions, estimate, free, true));
  const ChainNoise noise{std::max(known->position, kLeastNoise.translation),
                         std::max(known->orientation, kLeastNoise.rotation)};
  return fit_chain(evidence, estimate, free, NoiseChoice{noise},
                   known->floor_point > 0 ? std::optional(known->floor_point) : std::nullopt);
}

Fit fit_chain(const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free,
              const NoiseChoice& choice, std::optional<double> floor_sigma) {
  const std::span<const PairedMove> motions = evidence.motions;
  const Vector2& freedom = choice.freedom;
  const ChainWhitener whitener(motions, choice.noise, estimate.head_from_device);
  const FloorWeights floor(evidence.floor, estimate, floor_sigma);
  const auto evaluate = [&](const MountEstimate& at, Rows& rows) {
    linearize(motions, evidence.floor, at, rows, kPriorRows);
    whitener.apply(rows);
    floor.apply(rows, 6 * motions.size());
    add_priors(at, rows);
  };
  Fit fit{.estimate = minimize(estimate, free, evaluate), .free = free};

  // A sigma known from few residuals makes the errors Student's t, so each group of rows counts for less.
  Rows rows;
  evaluate(fit.estimate, rows);
  const Vector2 discount(1 / std::sqrt(student_inflation(freedom[0])),
                         1 / std::sqrt(student_inflation(freedom[1])));
  for (size_t i = 0; i < 2 * motions.size(); ++i) rows.middleRows<3>(3 * i) *= discount[i % 2];
  const Eigen::Index floor_rows = 3 * evidence.floor.size();
  if (!floor_sigma)
    rows.middleRows(6 * motions.size(), floor_rows) /=
        std::sqrt(student_inflation(kChainFit.floor_freedom * floor_rows));
  fit.information = gram_matrix(rows).topLeftCorner<kParameterCount, kParameterCount>();
  fit.covariance = invert_free(fit.information, free);
  for (const PairedMove& motion : motions) fit.rejected.push_back(!is_used(motion));
  return fit;
}

}  // namespace plumbline
