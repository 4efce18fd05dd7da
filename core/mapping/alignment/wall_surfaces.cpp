#include "wall_surfaces.hpp"

#include <array>
#include <nanoflann.hpp>

namespace plumbline {

struct FaceCloud {
  std::vector<WallSurfaces::Face> faces;

  [[nodiscard]] size_t kdtree_get_point_count() const { return faces.size(); }
  [[nodiscard]] double kdtree_get_pt(size_t index, size_t axis) const { return faces[index].point[axis]; }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

namespace {

/// How the cells' sides become smooth walls.
struct WallSurfaceTuning {
  /// Faces looked at for each point: enough to get past the far side of a thin wall.
  size_t neighbours = 12;
  /// Squared cells. Normals are averaged so far, which evens out a slanted wall's steps.
  double squared_smoothing_reach = 5;
  /// Between two normals that are averaged. It leaves out the other side of the wall.
  double least_cosine = -0.5;
  /// Cells. A line of sight advances by at least this, which steps over no wall.
  double least_stride = 0.7;
};
constexpr WallSurfaceTuning kWallSurface;

constexpr std::array<CellIndex, 4> kSides{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

/// The edges of the map are not walls.
FaceCloud find_faces(const OccupancyGrid& plan) {
  FaceCloud cloud;
  plan.for_all_cells([&](CellIndex cell) {
    for (size_t i = 0; i < kSides.size() && plan.is_open(cell); ++i) {
      const CellIndex beyond{cell.column + kSides[i].column, cell.row + kSides[i].row};
      if (!plan.contains(beyond) || plan.is_open(beyond)) continue;
      cloud.faces.push_back(
          {(plan.centre(cell) + plan.centre(beyond)) / 2, Vector2(-kSides[i].column, -kSides[i].row)});
    }
  });
  return cloud;
}

}  // namespace

struct WallSurfaces::Index {
  explicit Index(const OccupancyGrid& plan) : cloud(find_faces(plan)), tree(2, cloud) {}

  /// Calls `visit` with the nearest faces in order, until it returns true.
  template <typename Visit>
  void visit_nearest(const Vector2& point, Visit visit) const {
    std::array<std::uint32_t, kWallSurface.neighbours> found{};
    std::array<double, kWallSurface.neighbours> squared_distances{};
    const size_t count = cloud.faces.empty() ? 0
                                             : tree.knnSearch(point.data(), kWallSurface.neighbours,
                                                              found.data(), squared_distances.data());
    for (size_t i = 0; i < count && !visit(cloud.faces[found[i]], squared_distances[i]);) ++i;
  }

  FaceCloud cloud;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, FaceCloud>, FaceCloud, 2> tree;
};

WallSurfaces::WallSurfaces(const OccupancyGrid& plan)
    : index_(std::make_unique<Index>(plan)), cells_per_metre_(1 / plan.resolution) {
  std::vector<Face> smoothed = index_->cloud.faces;
  auto marked = Grid<std::uint8_t>::like(plan);
  for (Face& face : smoothed) {
    for (const double side : {-0.5, 0.5})
      marked[plan.cell_at(face.point + side * plan.resolution * face.normal)] = 1;
    Vector2 sum = Vector2::Zero();
    index_->visit_nearest(face.point, [&](const Face& other, double squared_distance) {
      if (squared_distance > kWallSurface.squared_smoothing_reach * plan.resolution * plan.resolution)
        return true;
      if (other.normal.dot(face.normal) > kWallSurface.least_cosine) sum += other.normal;
      return false;
    });
    face.normal = sum.normalized();
  }
  index_->cloud.faces = std::move(smoothed);
  distance_ = distance_transform(marked);
  plan.for_all_cells([&](CellIndex cell) {
    distance_[cell] = (distance_[cell] + plan.resolution / 2) * (plan.is_open(cell) ? 1 : -1);
  });
}

WallSurfaces::~WallSurfaces() = default;

bool WallSurfaces::hide(const Vector2& point, const Vector2& eye) const {
  const double length = (point - eye).norm();
  const Vector2 direction = (point - eye) / length;
  for (double along = 0; along < length;) {
    const double clear = signed_distance(eye + along * direction);
    if (clear < 0) return true;
    along += std::max(clear - distance_.resolution, kWallSurface.least_stride * distance_.resolution);
  }
  return signed_distance(point) < 0;
}

const WallSurfaces::Face* WallSurfaces::nearest_facing(const Vector2& point, const Vector2& viewpoint) const {
  const Face* nearest = nullptr;
  index_->visit_nearest(point, [&](const Face& face, double /*squared_distance*/) {
    if (face.normal.dot(viewpoint - face.point) > 0) nearest = &face;
    return nearest != nullptr;
  });
  return nearest;
}

}  // namespace plumbline
