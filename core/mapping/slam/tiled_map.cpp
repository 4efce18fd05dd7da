#include "tiled_map.hpp"

#include <fmt/format.h>

#include <atomic>

#include "plumbline/error.hpp"

namespace plumbline {
namespace {

/// How the map grows, and how a cell weighs its hits.
struct TiledMapTuning {
  /// Added on a side that grows, so that it seldom has to.
  int spare_tiles = 4;
  /// A cell's mean hit follows about this many. A smaller gain would vanish in its one byte.
  int remembered_hits = 12;
  /// Added to the visits, so that a cell hit once does not rank as surely occupied.
  double prior_misses = 5.0;
};
constexpr TiledMapTuning kTiledMap;

int floor_of(float value) {
  const int truncated = static_cast<int>(value);
  return truncated - (value < static_cast<float>(truncated) ? 1 : 0);
}

}  // namespace

inline const TiledMap::Cell* TiledMap::find(int x, int y) const {
  const CellIndex tile{(x >> kShift) - first_tile_.column, (y >> kShift) - first_tile_.row};
  return tiles_.contains(tile) && tiles_[tile] ? &(*tiles_[tile])[within_tile(x, y)] : nullptr;
}

void TiledMap::cover(CellIndex low, CellIndex high) {
  low = {low.column >> kShift, low.row >> kShift};
  high = {high.column >> kShift, high.row >> kShift};
  const auto held = [&](CellIndex tile) {
    return tiles_.contains({tile.column - first_tile_.column, tile.row - first_tile_.row});
  };
  if (held(low) && held(high)) return;
  if (tiles_.cells.empty()) first_tile_ = low;
  const CellIndex first{
      low.column < first_tile_.column ? low.column - kTiledMap.spare_tiles : first_tile_.column,
      low.row < first_tile_.row ? low.row - kTiledMap.spare_tiles : first_tile_.row};
  const auto end = [&](int wanted, int present) {
    return wanted < present ? present : wanted + kTiledMap.spare_tiles;
  };
  Grid<std::shared_ptr<Tile>> grown{end(high.column, first_tile_.column + tiles_.columns) - first.column,
                                    end(high.row, first_tile_.row + tiles_.rows) - first.row};
  if (std::max(grown.columns, grown.rows) > kMostCells / kSide) {
    throw InputError(
        fmt::format("The map would pass the limit of {} cells ({:.0f} m) a side. Check the odometry, or use "
                    "larger cells.",
                    kMostCells, kMostCells * resolution_));
  }
  grown.cells.resize(static_cast<size_t>(grown.columns) * grown.rows);
  tiles_.for_all_cells([&](CellIndex tile) {
    grown[{tile.column + first_tile_.column - first.column, tile.row + first_tile_.row - first.row}] =
        std::move(tiles_[tile]);
  });
  tiles_ = std::move(grown);
  first_tile_ = first;
}

TiledMap::Tile& TiledMap::own(std::shared_ptr<Tile>& tile) {
  if (tile.use_count() != 1) tile = tile ? std::make_shared<Tile>(*tile) : std::make_shared<Tile>();
  // Another thread may have just finished copying it, and let go.
  std::atomic_thread_fence(std::memory_order_acquire);
  return *tile;
}

void TiledMap::add_scan(const PlanarPose& map_from_scanner, std::span<const Eigen::Vector2f> points,
                        std::span<const Eigen::Vector2f> open_ends) {
  const Eigen::Matrix2d turn = Eigen::Rotation2Dd(map_from_scanner.yaw).toRotationMatrix() / resolution_;
  const Vector2 origin = map_from_scanner.position() / resolution_;
  Eigen::AlignedBox2d box(origin);
  for (const Eigen::Vector2f& point : points) box.extend(origin + turn * point.cast<double>());
  for (const Eigen::Vector2f& point : open_ends) box.extend(origin + turn * point.cast<double>());
  const Grid<char> unit{.resolution = 1};
  cover(unit.cell_at(box.min() - Vector2(1, 1)), unit.cell_at(box.max() + Vector2(1, 1)));

  // Rays step in fixed point from the map's corner, and a tile is looked up only when a ray enters it.
  constexpr int kFraction = 16;
  const Vector2 start = origin - kSide * Vector2(first_tile_.column, first_tile_.row);
  size_t open_index = tiles_.cells.size();
  Cell* open_tile = nullptr;
  const auto cell_at = [&](int x, int y) -> Cell& {
    const size_t index = tiles_.offset({x >> (kFraction + kShift), y >> (kFraction + kShift)});
    if (index != open_index) open_tile = own(tiles_.cells[open_index = index]).data();
    return open_tile[within_tile(x >> kFraction, y >> kFraction)];
  };
  const auto pass_along = [&](const Vector2& ray) {
    const double steps = std::max(ray.cwiseAbs().maxCoeff(), 1.0);
    const Eigen::Vector2i step = (ray * ((1 << kFraction) / steps)).cast<int>();
    int x = static_cast<int>(start.x() * (1 << kFraction));
    int y = static_cast<int>(start.y() * (1 << kFraction));
    // The last cell before the hit is left alone, since noise puts half of a wall's hits in it.
    for (int left = static_cast<int>(steps - 0.5 - spared_ * per_metre_); left > 0;
         --left, x += step.x(), y += step.y())
      cell_at(x, y).visit();
  };
  for (const Eigen::Vector2f& point : open_ends) pass_along(turn * point.cast<double>());
  for (const Eigen::Vector2f& point : points) {
    const Vector2 ray = turn * point.cast<double>();
    pass_along(ray);
    const Eigen::Vector2i end = ((start + ray) * (1 << kFraction)).cast<int>();
    Cell& cell = cell_at(end.x(), end.y());
    const float gain = 1.0F / std::min(++cell.hits + 0, kTiledMap.remembered_hits);
    const auto blend = [&](std::uint8_t mean, int position) {
      return static_cast<std::uint8_t>(
          floor_of(mean + gain * (((position >> (kFraction - 8)) & 255) - mean) + 0.5F));
    };
    cell.x = blend(cell.x, end.x());
    cell.y = blend(cell.y, end.y());
    cell.visit();
  }
}

bool TiledMap::nearest_hit(const Eigen::Vector2f& point, int reach, Eigen::Vector2f& hit) const {
  const float across = std::clamp(point.x() * per_metre_, -1e8F, 1e8F);
  const float up = std::clamp(point.y() * per_metre_, -1e8F, 1e8F);
  const int x = floor_of(across);
  const int y = floor_of(up);
  const bool in_one_tile = (((x - reach) ^ (x + reach)) | ((y - reach) ^ (y + reach))) >> kShift == 0;
  const Cell* centre = in_one_tile ? find(x, y) : nullptr;
  if (in_one_tile && centre == nullptr) return false;
  float least = INFINITY;
  for (int row = -reach; row <= reach; ++row) {
    for (int column = -reach; column <= reach; ++column) {
      const Cell* cell = in_one_tile ? centre + row * kSide + column : find(x + column, y + row);
      if (cell == nullptr || !cell->is_occupied()) continue;
      const Eigen::Vector2f apart(x + column - across + (cell->x + 0.5F) / 256,
                                  y + row - up + (cell->y + 0.5F) / 256);
      if (apart.squaredNorm() >= least) continue;
      least = apart.squaredNorm();
      hit = point + apart / per_metre_;
    }
  }
  return least < INFINITY;
}

bool TiledMap::is_known(const Eigen::Vector2f& point) const {
  const Cell* cell = point.cwiseAbs().maxCoeff() < 1e5F
                         ? find(floor_of(point.x() * per_metre_), floor_of(point.y() * per_metre_))
                         : nullptr;
  return cell != nullptr && cell->visits > 0;
}

float TiledMap::clear_length(const Eigen::Vector2f& start, const Eigen::Vector2f& direction,
                             float length) const {
  if (!(start.cwiseAbs().maxCoeff() < 1e5F)) return length;
  // Steps of under a cell, so that few rays slip between the cells of a slanted wall.
  const float step = 0.7F / per_metre_;
  for (int i = 0; i * step < length; ++i) {
    const Eigen::Vector2f point = (start + i * step * direction) * per_metre_;
    const Cell* cell = find(floor_of(point.x()), floor_of(point.y()));
    if (cell != nullptr && cell->is_occupied()) return i * step;
  }
  return length;
}

std::vector<Vector2> TiledMap::hits_near(const Vector2& centre, double reach) const {
  std::vector<Vector2> found;
  const Vector2 corner(first_tile_.column, first_tile_.row);
  // The grid of tiles keeps the default resolution, whatever a tile spans.
  const double scale = tiles_.resolution / (kSide * resolution_);
  tiles_.for_cells_near(scale * centre - tiles_.resolution * corner, scale * reach, [&](CellIndex tile) {
    for (int i = 0; tiles_[tile] && i < kSide * kSide; ++i) {
      const Cell& cell = (*tiles_[tile])[i];
      if (!cell.is_occupied()) continue;
      const Eigen::Vector2i index(tile.column * kSide + i % kSide, tile.row * kSide + i / kSide);
      found.emplace_back(resolution_ *
                         (kSide * corner + index.cast<double>() + Vector2(cell.x + 0.5, cell.y + 0.5) / 256));
    }
  });
  return found;
}

template <typename Visit>
void TiledMap::for_seen_cells(Visit visit) const {
  tiles_.for_all_cells([&](CellIndex tile) {
    for (int i = 0; tiles_[tile] && i < kSide * kSide; ++i) {
      const Cell& cell = (*tiles_[tile])[i];
      if (cell.visits > 0)
        visit(CellIndex{(first_tile_.column + tile.column) * kSide + i % kSide,
                        (first_tile_.row + tile.row) * kSide + i / kSide},
              cell);
    }
  });
}

std::vector<TiledMap::Hit> TiledMap::hits() const {
  std::vector<Hit> found;
  for_seen_cells([&](CellIndex index, const Cell& cell) {
    if (!cell.is_occupied()) return;
    found.push_back(
        {resolution_ * Vector2(index.column + (cell.x + 0.5) / 256, index.row + (cell.y + 0.5) / 256),
         cell.hits / (cell.visits + kTiledMap.prior_misses)});
  });
  return found;
}

OccupancyGrid TiledMap::to_grid() const {
  Eigen::AlignedBox2i box;
  for_seen_cells(
      [&](CellIndex index, const Cell& /*cell*/) { box.extend(Eigen::Vector2i(index.column, index.row)); });
  if (box.isEmpty()) box.extend(Eigen::Vector2i::Zero());
  const Eigen::Vector2i first = box.min().array() - 2;
  OccupancyGrid grid{{box.sizes().x() + 5, box.sizes().y() + 5, resolution_},
                     {first.x() * resolution_, first.y() * resolution_, 0}};
  grid.cells.assign(static_cast<size_t>(grid.columns) * grid.rows, OccupancyGrid::kUnknown);
  for_seen_cells([&](CellIndex index, const Cell& cell) {
    grid[{index.column - first.x(), index.row - first.y()}] =
        cell.is_occupied() ? OccupancyGrid::kOccupied : OccupancyGrid::kFree;
  });
  return grid;
}

}  // namespace plumbline
