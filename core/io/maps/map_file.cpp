#include "map_file.hpp"

#include <fmt/format.h>

#include "plumbline/error.hpp"

namespace plumbline {
namespace {

/// The grey in which map_saver draws unknown space.
constexpr int kUnknownShade = 205;

/// How map_server turns a pixel into an occupancy.
struct Shading {
  explicit Shading(const KeyFile& file)
      : mode(file.find("mode") == nullptr ? "trinary" : lowercase(file.word("mode"))),
        occupied(file.number("occupied_thresh", 0.65)),
        free(file.number("free_thresh", 0.196)) {
    if (mode != "trinary" && mode != "scale" && mode != "raw") {
      file.fail(file.require("mode"), fmt::format("is {}, but must be trinary, scale or raw.", quote(mode)));
    }
    if (free < 0 || free > occupied || occupied > 1) {
      file.text().fail(
          0, fmt::format(
                 "free_thresh is {} and occupied_thresh {}, but they must rise from 0 to 1 in that order.",
                 free, occupied));
    }
    const std::string flag = file.find("negate") == nullptr ? "0" : lowercase(file.word("negate"));
    negate = flag == "1" || flag == "true";
    if (!negate && flag != "0" && flag != "false")
      file.fail(file.require("negate"), fmt::format("is {}, but must be 0 or 1.", quote(flag)));
  }

  [[nodiscard]] std::int8_t occupancy(int shade) const {
    // As in ROS 2, the mode raw ignores `negate`.
    if (mode == "raw")
      return static_cast<std::int8_t>(shade <= OccupancyGrid::kOccupied ? shade : OccupancyGrid::kUnknown);
    const double probability = (negate ? shade : 255 - shade) / 255.0;
    if (probability <= free) return OccupancyGrid::kFree;
    if (probability >= occupied) return OccupancyGrid::kOccupied;
    if (mode == "trinary") return OccupancyGrid::kUnknown;
    return static_cast<std::int8_t>(
        std::lround(100 * (probability - free) / std::max(occupied - free, 1e-9)));
  }

  std::string mode;
  double occupied;
  double free;
  bool negate = false;
};

/// Some versions of map_saver write a `free_thresh` under which their own grey loads as free.
bool frees_the_unknown(const Shading& shading, const GreyImage& image) {
  constexpr double kLeastShare = 0.001;  // Less is the soft edge of a drawn line.
  if (shading.mode != "trinary" || shading.negate || shading.occupancy(kUnknownShade) != OccupancyGrid::kFree)
    return false;
  size_t grey = 0;
  for (size_t i = 0; i < image.shades.size(); ++i)
    grey += image.shades[i] == kUnknownShade && (image.alphas.empty() || image.alphas[i] == 255) ? 1 : 0;
  return grey > kLeastShare * image.shades.size();
}

}  // namespace

OccupancyGrid to_grid(const KeyFile& file, const GreyImage& image) {
  const Shading shading(file);
  const double resolution = file.number("resolution");
  if (resolution < 0.001 || resolution > 10)
    file.fail(file.require("resolution"), fmt::format("is {}, but must be from 0.001 to 10 m.", resolution));
  const std::vector<double> origin = file.numbers("origin", 3);
  if (std::abs(origin[0]) + std::abs(origin[1]) > 2e7)
    file.fail(file.require("origin"), "is past the limit of 20,000 km. Give it in metres.");
  OccupancyGrid grid{{image.width, image.height, resolution, std::vector<std::int8_t>(image.shades.size())},
                     {origin[0], origin[1], origin[2]}};
  std::array<std::int8_t, 256> table{};
  for (int shade = 0; shade < 256; ++shade) table[shade] = shading.occupancy(shade);
  const bool alpha_counts = shading.mode != "raw" && !image.alphas.empty();
  grid.for_all_cells([&](CellIndex cell) {
    const size_t pixel = grid.offset({cell.column, grid.rows - 1 - cell.row});
    grid[cell] =
        alpha_counts && image.alphas[pixel] < 255 ? OccupancyGrid::kUnknown : table[image.shades[pixel]];
  });
  return grid;
}

OccupancyGrid read_map(const std::filesystem::path& path, std::string* doubt) {
  const KeyFile file = KeyFile::read(path);
  const std::filesystem::path image = path.parent_path() / file.word("image");
  std::error_code error;
  if (!std::filesystem::is_regular_file(image, error)) {
    file.fail(
        file.require("image"),
        fmt::format("names {}, which is missing. Put the image there, or mend the path.", image.string()));
  }
  const GreyImage pixels = decode_image(image.string(), read_bytes(image, limits::kDataFileBytes));
  if (const Shading shading(file); doubt != nullptr && frees_the_unknown(shading, pixels)) {
    *doubt = fmt::format(
        "{}: its free_thresh of {} makes the grey of unknown space free, as in ROS, so the robot may drive "
        "through it. Set free_thresh to 0.196 to keep it unknown.",
        path.string(), shading.free);
  }
  return to_grid(file, pixels);
}

OutputFiles map_files(const OccupancyGrid& grid, const std::string& name) {
  std::string image = fmt::format("P5\n{} {}\n255\n", grid.columns, grid.rows);
  grid.for_all_cells([&](CellIndex cell) {
    const std::int8_t value = grid[{cell.column, grid.rows - 1 - cell.row}];
    image += static_cast<char>(value == OccupancyGrid::kUnknown    ? kUnknownShade
                               : value == OccupancyGrid::kOccupied ? 0
                                                                   : 254);
  });
  const PlanarPose& origin = grid.map_from_grid;
  return {{name + ".pgm", std::move(image)},
          {name + ".yaml",
           fmt::format(
               "image: {}.pgm\nmode: trinary\nresolution: {}\norigin: [{:.6f}, {:.6f}, {:.6f}]\nnegate: 0\n"
               "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
               name, grid.resolution, origin.x, origin.y, origin.yaw)}};
}

}  // namespace plumbline
