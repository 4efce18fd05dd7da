#include <ceres/tiny_solver.h>

#include "geometry/algebra.hpp"
#include "mount_model.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

/// The function that Ceres's fixed-size solver asks for. With nine parameters however many poses there are,
/// it outruns ceres::Problem at every size.
class StepFunction {
 public:
  using Scalar = double;
  enum { NUM_RESIDUALS = Eigen::Dynamic, NUM_PARAMETERS = kParameterCount };

  StepFunction(const MountEstimate& start, const ParameterMatrix& free,
               const std::function<void(const MountEstimate&, Rows&)>& evaluate)
      : start_(start), free_(free), evaluate_(evaluate) {
    evaluate_(start_, rows_);
  }

  [[nodiscard]] int NumResiduals() const { return static_cast<int>(rows_.rows()); }
  [[nodiscard]] double cost() const { return rows_.col(kValue).squaredNorm(); }

  bool operator()(const double* parameters, double* residuals, double* jacobian) const {
    const Parameters step(parameters);
    if (step != evaluated_at_) {
      evaluate_(start_.moved(free_ * step), rows_);
      evaluated_at_ = step;
    }
    Eigen::Map<Eigen::VectorXd>(residuals, rows_.rows()) = rows_.col(kValue);
    if (jacobian != nullptr) {
      Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, kParameterCount>>(jacobian, rows_.rows(),
                                                                         kParameterCount)
          .noalias() = rows_.leftCols<kParameterCount>() * free_;
    }
    return true;
  }

 private:
  const MountEstimate& start_;
  const ParameterMatrix& free_;
  const std::function<void(const MountEstimate&, Rows&)>& evaluate_;
  mutable Parameters evaluated_at_ = Parameters::Zero();
  mutable Rows rows_;
};

}  // namespace

MountEstimate minimize(const MountEstimate& start, const ParameterMatrix& free,
                       const std::function<void(const MountEstimate&, Rows&)>& evaluate, int iterations) {
  const StepFunction function(start, free, evaluate);
  ceres::TinySolver<StepFunction> solver;
  solver.options.max_num_iterations = iterations + 1;
  solver.options.initial_trust_region_radius = kMountMinimizer.trust_radius;
  solver.options.function_tolerance = kMountMinimizer.row_share * function.cost() / function.NumResiduals();
  solver.options.cost_threshold = kMountMinimizer.least_cost;
  solver.options.gradient_tolerance = kMountMinimizer.least_gradient;
  Parameters step = Parameters::Zero();
  solver.Solve(function, &step);
  return start.moved(free * step);
}

Eigen::Matrix<double, kParameterCount + 1, kParameterCount + 1> gram_matrix(const Rows& rows) {
  Eigen::Matrix<double, kParameterCount + 1, kParameterCount + 1> gram;
  gram.setZero();
  for (const auto& row : rows.rowwise()) gram.noalias() += row.transpose() * row;
  return gram;
}

ParameterMatrix invert_free(const ParameterMatrix& information, const ParameterMatrix& free) {
  const ParameterMatrix held = information.diagonal().head<6>().mean() * (ParameterMatrix::Identity() - free);
  return free * ParameterMatrix(invert_symmetric(free * information * free + held)) * free;
}

}  // namespace plumbline
