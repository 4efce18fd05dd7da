#pragma once

#include "image.hpp"
#include "io/text/key_file.hpp"
#include "io/text/output_files.hpp"
#include "mapping/grids/occupancy_grid.hpp"

// Maps as ROS's map_server keeps them: a YAML file and the image that it names.

namespace plumbline {

/// `doubt` gets a warning if the map loads otherwise than its maker probably meant.
OccupancyGrid read_map(const std::filesystem::path& path, std::string* doubt = nullptr);
OccupancyGrid to_grid(const KeyFile& file, const GreyImage& image);
/// NAME.yaml and NAME.pgm.
OutputFiles map_files(const OccupancyGrid& grid, const std::string& name);

}  // namespace plumbline
