#pragma once

#include "figure.hpp"

namespace plumbline {

/// A scene from above, without the layers and marks that are named in `left_out`. With `crop`, it shows only
/// the surroundings of the paths and marks.
Figure scene_figure(const Scene& scene, std::string title, const std::vector<std::string>& left_out = {},
                    bool crop = false);

}  // namespace plumbline
