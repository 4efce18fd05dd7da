#include "scene.hpp"

#include "geometry/algebra.hpp"

namespace plumbline {

Matrix3 three_sigma_axes(const Matrix3& covariance) {
  const Spectrum spectrum = symmetric_spectrum(covariance);
  return spectrum.vectors * (3 * spectrum.values.cwiseMax(0).cwiseSqrt()).asDiagonal();
}

}  // namespace plumbline
