#pragma once

#include "image.hpp"
#include "key_file.hpp"
#include "occupancy_grid.hpp"
#include "output_files.hpp"

// Maps as ROS's map_server keeps them: a YAML file and the image that it names.

namespace plumbline {

OccupancyGrid read_map(const std::filesystem::path& path);
OccupancyGrid to_grid(const KeyFile& file, const GreyImage& image);
/// NAME.yaml and NAME.pgm.
OutputFiles map_files(const OccupancyGrid& grid, const std::string& name);

}  // namespace plumbline
