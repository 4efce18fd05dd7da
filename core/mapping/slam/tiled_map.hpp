#pragma once

#include <array>
#include <memory>
#include <span>

#include "mapping/grids/occupancy_grid.hpp"

namespace plumbline {

/// A grid of hit counts that grows as needed. Copies share their tiles until they write to them, so particles
/// cost memory only where they differ.
class TiledMap {
 public:
  /// The widest that a map may grow, in cells.
  static constexpr int kMostCells = 16'384;

  /// For a map that is matched against while it grows. Rays that run long through noise wear a wall's near
  /// side away, so that it seems to recede and the robot overstates its travel. Sparing their last stretch
  /// prevents that, and leaves the walls thicker.
  static constexpr double kSparedForMatching = 0.2;

  /// `spared` is the length before each hit that does not count as a miss.
  explicit TiledMap(double resolution, double spared = 0)
      : resolution_(resolution), per_metre_(static_cast<float>(1 / resolution)), spared_(spared) {}

  /// Counts a hit at each point, and a miss along the way to it. The rays to `open_ends` hit nothing.
  /// Throws InputError past the size limit.
  void add_scan(const PlanarPose& map_from_scanner, std::span<const Eigen::Vector2f> points,
                std::span<const Eigen::Vector2f> open_ends = {});

  /// The mean hit of the nearest occupied cell within `reach` cells; false if there is none.
  bool nearest_hit(const Eigen::Vector2f& point, int reach, Eigen::Vector2f& hit) const;
  [[nodiscard]] bool is_known(const Eigen::Vector2f& point) const;
  /// How far a ray goes along a unit `direction` before it meets an occupied cell; at most `length`.
  [[nodiscard]] float clear_length(const Eigen::Vector2f& start, const Eigen::Vector2f& direction,
                                   float length) const;

  struct Hit {
    Vector2 point;
    double occupancy = 0;  ///< Hits over visits, drawn towards zero where there are few.
  };
  [[nodiscard]] std::vector<Hit> hits() const;
  /// The mean hits in the tiles that a square of this reach touches.
  [[nodiscard]] std::vector<Vector2> hits_near(const Vector2& centre, double reach) const;
  /// Cropped to what was seen.
  [[nodiscard]] OccupancyGrid to_grid() const;
  [[nodiscard]] double resolution() const { return resolution_; }

 private:
  static constexpr int kShift = 5;
  static constexpr int kSide = 1 << kShift;

  /// Four bytes, so that a tile is one page. Old counts are halved away, which lets a person who stood still
  /// fade too.
  struct Cell {
    std::uint8_t hits = 0;
    std::uint8_t visits = 0;
    std::uint8_t x = 0;  ///< The mean hit within the cell, in 256ths.
    std::uint8_t y = 0;

    /// Rays that graze a wall pass through its cells far more often than they end in them.
    static constexpr int kMostVisitsPerHit = 5;

    [[nodiscard]] bool is_occupied() const { return kMostVisitsPerHit * hits > visits; }
    void visit() {
      if (++visits < 255) return;
      visits /= 2;
      hits /= 2;
    }
  };
  using Tile = std::array<Cell, static_cast<size_t>(kSide) * kSide>;

  static int within_tile(int x, int y) { return (y & (kSide - 1)) * kSide + (x & (kSide - 1)); }
  [[nodiscard]] const Cell* find(int x, int y) const;
  void cover(CellIndex low, CellIndex high);
  Tile& own(std::shared_ptr<Tile>& tile);
  template <typename Visit>
  void for_seen_cells(Visit visit) const;

  double resolution_;
  float per_metre_;
  double spared_;
  CellIndex first_tile_;
  Grid<std::shared_ptr<Tile>> tiles_;
};

}  // namespace plumbline
