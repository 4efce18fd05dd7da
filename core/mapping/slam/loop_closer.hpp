#pragma once

#include "fixed_scanner.hpp"

namespace plumbline {

/// Measures the robot against places that it saw long ago. Thirty particles cannot keep enough variety round
/// a long loop for one of them to close it exactly, so the final path is smoothed through these measurements.
/// It keeps one scan for each place and heading, so its memory grows with the area, not with the scans.
class LoopCloser {
 public:
  /// After this many metres of travel, the robot has drifted enough for an old place to tell it something.
  static constexpr double kLongAgo = 12;

  explicit LoopCloser(double resolution) : resolution_(resolution) {}

  struct Place {
    size_t update = 0;
    double travelled = 0;
    PlanarPose pose;     ///< By the best particle at the time.
    PlanarPose chained;  ///< By the motions alone, which never jumps from one particle to another.
    std::vector<Eigen::Vector2f> returns;
  };

  struct Loop {
    size_t earlier = 0;  ///< Updates.
    size_t later = 0;
    PoseEstimate earlier_from_later;
  };

  /// Takes each update's scan, with its pose and the motion since the last update by the best particle.
  void add(const ScanPoints& points, const PlanarPose& map_from_scanner, const PlanarPose& motion);
  [[nodiscard]] const std::vector<Loop>& loops() const { return loops_; }
  [[nodiscard]] const std::vector<Place>& places() const { return places_; }
  /// In metres, with an allowance for turning.
  [[nodiscard]] double travelled() const { return travelled_; }

 private:
  [[nodiscard]] std::optional<PoseEstimate> measure(size_t place, const ScanPoints& points,
                                                    const PlanarPose& map_from_scanner) const;

  double resolution_;
  std::vector<Place> places_;
  std::vector<Loop> loops_;
  size_t updates_ = 0;
  double travelled_ = 0;
  double measured_at_ = 0;
  PlanarPose chained_;
};

}  // namespace plumbline
