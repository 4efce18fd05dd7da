#include "registry.hpp"

#include <array>

namespace plumbline {

std::unique_ptr<Setup> make_two_way();
std::unique_ptr<Setup> make_horizontal();
std::unique_ptr<Setup> make_planned();
std::unique_ptr<Setup> make_stream();
std::unique_ptr<Setup> make_replay();
std::unique_ptr<Setup> make_correction();
std::unique_ptr<Setup> make_navigation();
std::unique_ptr<Setup> make_slam();

std::span<const ExperimentKind> experiment_kinds() {
  static constexpr std::array kKinds{
      ExperimentKind{"two_way", make_two_way},       ExperimentKind{"horizontal", make_horizontal},
      ExperimentKind{"planned", make_planned},       ExperimentKind{"correction", make_correction},
      ExperimentKind{"navigation", make_navigation}, ExperimentKind{"slam", make_slam},
      ExperimentKind{"stream", make_stream},         ExperimentKind{"replay", make_replay},
  };
  return kKinds;
}

}  // namespace plumbline
