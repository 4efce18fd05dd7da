#include <ceres/tiny_solver.h>

#include "mount_model.hpp"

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
  solver.options.initial_trust_region_radius = 1e7;
  // A change of a hundredth of one row's share is far below what the noise lets the data tell.
  solver.options.function_tolerance = 0.01 * function.cost() / function.NumResiduals();
  solver.options.cost_threshold = 1e-28;
  solver.options.gradient_tolerance = 1e-15;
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

}  // namespace plumbline
