#pragma once

#include "pair_fit.hpp"

namespace plumbline {

/// Poses at rest that a camera measured by looking at a board. Their errors are turns about the board and
/// shifts of it, with one sigma along the line of sight and another across it.
class BoardFit {
 public:
  /// Where the board is. The camera is at the other place.
  enum class Place { kMapOrigin, kDevice };

  /// The fit for whichever place keeps the board in view and explains the errors best; nothing if neither
  /// keeps it in view. The evidence's motions must be a chain through every pose.
  static std::optional<BoardFit> find(const Evidence& evidence, const MountEstimate& estimate,
                                      const ParameterMatrix& free);

  /// The drop in deviance from errors that act at the device and are alike on every axis.
  [[nodiscard]] double gain() const { return gain_; }
  /// Whether there is more reason to think of a board than that the poses allow one.
  [[nodiscard]] bool likely() const;

  struct ScaleTest {
    double error = 0;  ///< The scale, less 1.
    double sigma = 0;
    Vector3 shift = Vector3::Zero();  ///< m by which the translation moves for each unit of scale.
  };
  /// What freeing the scale would give, under the errors that explain the poses best.
  [[nodiscard]] const ScaleTest& scale_test() const { return scale_test_; }

  [[nodiscard]] Fit fit(const MountEstimate& estimate, const ParameterMatrix& free) const;

 private:
  BoardFit(const Evidence& evidence, Place place);

  std::vector<PairedMove> motions_;  ///< From every pose to one of them.
  std::vector<Vector3> sights_;      ///< The map's origin in each pose's device frame.
  Place place_;
  bool optical_ = false;
  double gain_ = 0;
  ScaleTest scale_test_;
};

}  // namespace plumbline
