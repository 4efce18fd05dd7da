#pragma once

#include "engine/scene.hpp"
#include "engine/shipped.hpp"
#include "sim/world/walls.hpp"

namespace plumbline {

inline constexpr Shipped kFloorPlans{"floor plan", "assets/plans", ".yaml"};

/// A map as an image: occupied cells dark, and unknown ones faint.
SharedLayer map_layer(std::string name, const OccupancyGrid& map, Color color);
/// The walls as low blocks, which do not hide the robot.
SharedLayer walls_layer(const Walls& walls);
/// A view of the whole map.
Stage stage_over(const OccupancyGrid& map);

/// A path that grows as the robot moves.
class GrowingPath {
 public:
  GrowingPath(std::string name, Color color) : layer_{std::move(name), Layer::Kind::kPath, color} {}

  void add(const Vector2& point);
  [[nodiscard]] SharedLayer layer() const;

 private:
  Layer layer_;
  mutable SharedLayer shared_;
};

/// A layer that is dear to make, and so is remade only every so often.
class SlowLayers {
 public:
  explicit SlowLayers(double period) : period_(period) {}

  template <typename Make>
  const std::vector<SharedLayer>& at(double time, bool force, Make make) {
    if (force || time - made_at_ >= period_) {
      layers_ = make();
      made_at_ = time;
    }
    return layers_;
  }

 private:
  double period_;
  double made_at_ = -INFINITY;
  std::vector<SharedLayer> layers_;
};

}  // namespace plumbline
