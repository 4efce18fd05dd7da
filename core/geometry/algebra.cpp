#include "algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "rotation.hpp"

namespace plumbline {

Spectrum symmetric_spectrum(const Matrix3& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix3> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Quaternion best_rotation(const Matrix3& correlation) {
  // The two strongest singular pairs fix the rotation; completing both to right-handed frames rules out a
  // mirror.
  const Spectrum spectrum = symmetric_spectrum(correlation.transpose() * correlation);
  if (!(spectrum.values[2] > 0)) return Quaternion::Identity();
  const Vector3 from_first = spectrum.vectors.col(2);
  const Vector3 from_second = spectrum.vectors.col(1);
  const Vector3 to_first = (correlation * from_first).normalized();
  Vector3 to_second = correlation * from_second;
  to_second -= to_first * to_first.dot(to_second);
  if (to_second.squaredNorm() <= 1e-24 * spectrum.values[2]) return smallest_rotation(from_first, to_first);
  to_second.normalize();
  const Matrix3 rotation = to_first * from_first.transpose() + to_second * from_second.transpose() +
                           to_first.cross(to_second) * from_first.cross(from_second).transpose();
  return Quaternion(rotation).normalized();
}

Eigen::MatrixXd solve_symmetric(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right) {
  Eigen::MatrixXd damped = matrix;
  damped.diagonal().array() += 1e-13 * matrix.diagonal().array().abs() + 1e-18 * matrix.diagonal().maxCoeff();
  return damped.ldlt().solve(right);
}

Eigen::MatrixXd invert_symmetric(const Eigen::MatrixXd& matrix) {
  return solve_symmetric(matrix, Eigen::MatrixXd::Identity(matrix.rows(), matrix.cols()));
}

}  // namespace plumbline
