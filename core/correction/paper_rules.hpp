#pragma once

#include "corrector.hpp"
#include "floor_alignment.hpp"
#include "straight_drive_yaw.hpp"

namespace plumbline {

/// The papers' rules pair the device's latest pose with what the joints then reported.
class PaperRule : public Corrector {
 public:
  PaperRule(const CorrectorSetup& setup, Pivot pivot, bool with_yaw)
      : inputs_(setup.inputs),
        head_from_device_(setup.head_from_device),
        pivot_(pivot),
        with_yaw_(with_yaw) {}

  [[nodiscard]] std::optional<FootEstimate> estimate(double time) override;

 private:
  const Inputs& inputs_;
  Pose head_from_device_;
  Pivot pivot_;
  bool with_yaw_;
  StraightDriveYaw yaw_;
};

}  // namespace plumbline
