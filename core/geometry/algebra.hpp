#pragma once

#include "plumbline/pose.hpp"

// Decompositions behind plain functions: each costs seconds of compile time in every file that uses it.

namespace plumbline {

struct Spectrum {
  Vector3 values;   ///< Ascending.
  Matrix3 vectors;  ///< One unit column for each value.
};

Spectrum symmetric_spectrum(const Matrix3& matrix);

/// The rotation R that best turns vectors b into vectors a, from the sum of a b^T.
Quaternion best_rotation(const Matrix3& correlation);

/// Solves matrix x = right for a positive semi-definite matrix. Singular directions come out as zero.
Eigen::MatrixXd solve_symmetric(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& right);
Eigen::MatrixXd invert_symmetric(const Eigen::MatrixXd& matrix);

}  // namespace plumbline
