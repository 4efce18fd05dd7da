#pragma once

#include "pose_layout.hpp"

namespace plumbline {

/// A CSV export of OptiTrack's Motive, or of Vicon's Tracker or Nexus.
struct MocapExport {
  Text rows;  ///< The data alone, on its own lines and in its own columns. Vicon's frame numbers become
              ///< seconds.
  std::vector<PoseLayout> layouts;  ///< One for each body, or two if the form of its angles is not stated.
  std::string doubt;                ///< Why there are several.
};

/// Nothing for a text of another kind.
std::optional<MocapExport> parse_mocap_export(const Text& text);

}  // namespace plumbline
