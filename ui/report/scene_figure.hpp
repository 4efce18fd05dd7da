#pragma once

#include "figure.hpp"

namespace plumbline {

struct SceneFraming {
  const RobotModel* robot = nullptr;  ///< Drawn where the scene has it, if given.
  std::vector<std::string> left_out;  ///< Names of layers and marks.
  bool crop = false;                  ///< Shows only the surroundings of the paths and marks.
};

/// A scene from above. Its first image is the map, in the shades of ROS: occupied black, free white, and
/// unknown grey. Nothing else is grey, and the legend says so.
Figure scene_figure(const Scene& scene, std::string title, const SceneFraming& view = {});

}  // namespace plumbline
