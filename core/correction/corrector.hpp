#pragma once

#include <functional>

#include "geometry/registry.hpp"
#include "history.hpp"
#include "plumbline/localizer.hpp"

namespace plumbline {

/// One way to stand the robot on the floor. A Localizer checks the measurements, keeps them in its Inputs and
/// tells its Corrector of each.
class Corrector {
 public:
  virtual ~Corrector() = default;

  virtual void on_head() {}
  virtual void on_odometry() {}
  virtual void on_floor() {}
  virtual void on_device() {}
  /// Nothing while it has no estimate.
  [[nodiscard]] virtual std::optional<FootEstimate> estimate(double time) = 0;
};

/// What a Corrector is built from. The inputs outlive it.
struct CorrectorSetup {
  const Inputs& inputs;
  Pose head_from_device;
  LocalizerOptions options;
};

struct CorrectionEntry {
  std::string name;   ///< As metrics have it. The command line writes '-' for '_'.
  std::string label;  ///< For legends.
  std::function<std::unique_ptr<Corrector>(const CorrectorSetup&)> make;
  bool tracks_lag_and_slip = false;  ///< Whether it fills in more of a FootEstimate than the pose.
  int revision = 1;  ///< Raise it whenever its results change, so that stored sweeps run their rows again.
};

/// It starts with the values of Correction, from the crudest on, which is also the order to draw them in.
Registry<CorrectionEntry>& corrections();
std::string_view name_of(Correction correction);

}  // namespace plumbline
