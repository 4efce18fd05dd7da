#pragma once

#include "calibration/checks/observability.hpp"
#include "calibration/pairing/streams.hpp"

namespace plumbline {

/// An estimate with its covariance, as every estimator hands it over.
struct Fit {
  MountEstimate estimate;
  ParameterMatrix covariance = ParameterMatrix::Zero();  ///< Of the free parameters.
  ParameterMatrix information = ParameterMatrix::Zero();
  ParameterMatrix free = ParameterMatrix::Zero();
  std::vector<bool> rejected;  ///< For each motion.
  StreamTiming timing;         ///< What the streams were matched with.
};

/// For each motion, the number of the group whose level of noise it shares. Empty if all share one.
/// In a stream the groups are spans, from the shortest up.
using NoiseGroups = std::span<const int>;

/// Weights for the floor sights' rows, with outliers cut off.
class FloorWeights {
 public:
  /// Without a sigma, it comes from the residuals.
  FloorWeights(std::span<const FloorSight> floor, const MountEstimate& estimate,
               std::optional<double> sigma = {});

  void apply(Rows& rows, Eigen::Index first_row) const;

 private:
  std::vector<double> gains_;
};

/// Weights for rows that treat each motion on its own, by a Cauchy loss scaled to the residuals.
class PairWeights {
 public:
  PairWeights(const Evidence& evidence, const MountEstimate& estimate, NoiseGroups groups = {});

  void apply(Rows& rows) const;
  [[nodiscard]] const std::vector<bool>& rejected() const { return rejected_; }

 private:
  std::vector<Vector3>
      arms_;  ///< For each motion, the arm through which its rotation's error moves the device.
  std::vector<double> motion_gains_;  ///< For each motion's translation, then its rotation.
  FloorWeights floor_;
  std::vector<bool> rejected_;
};

/// Rows that keep the clock offset and the odometry's scales sane where the data say nothing about them.
inline constexpr int kPriorRows = 3;
void add_priors(const MountEstimate& estimate, Rows& rows);

/// An estimate's covariance from the scatter of the motions' residuals. In a stream, neighbouring motions
/// share their errors, so the scatter is taken over stretches of time.
Fit assess_pairs(const Evidence& evidence, const MountEstimate& estimate, const ParameterMatrix& free,
                 NoiseGroups groups = {});

/// The variance of the summed scores of a stream's weighted rows, whose motions are in order of time.
ParameterMatrix stream_score_variance(const Evidence& evidence, const Rows& rows, NoiseGroups groups = {});

/// Robust maximum likelihood over the motions and the floor sights.
MountEstimate fit_pairs(const Evidence& evidence, MountEstimate estimate, const ParameterMatrix& free,
                        int rounds, NoiseGroups groups = {});

/// How much wider than a Gaussian's the 95 % interval of Student's t is, as a factor on the variance.
double student_inflation(double degrees_of_freedom);

}  // namespace plumbline
