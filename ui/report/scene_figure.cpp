#include "scene_figure.hpp"

#include "robot_drawing.hpp"

namespace plumbline {
namespace {

using Box = Eigen::AlignedBox2d;

// Shades, from black at 0.
constexpr double kOccupiedShade = 0.1;
constexpr double kUnknownShade = 0.8;
constexpr double kFreeShade = 1;

// The opacities that map_layer() gives.
constexpr int kOccupiedOpacity = 255;
constexpr int kFaintOpacity = 36;

constexpr double kMostPixels = 800;    ///< Along a figure's longer side.
constexpr double kFewestPixels = 300;  ///< Fewer would be blurred into greys as they are enlarged.

/// An image's cells, by their places in the world.
class ImageCells {
 public:
  explicit ImageCells(const Layer& image)
      : image_(image),
        rows_(image.opacity.size() / image.columns),
        layer_from_world_(Eigen::Rotation2Dd(-image.world_from_layer.yaw) *
                          Eigen::Translation2d(-image.world_from_layer.position())) {}

  [[nodiscard]] Box extent() const {
    Box box;
    for (int corner = 0; corner < 4; ++corner)
      box.extend(image_.world_from_layer *
                 Vector2(image_.cell_size * Vector2((corner & 1) * image_.columns, (corner >> 1) * rows_)));
    return box;
  }

  /// Nothing outside the image.
  [[nodiscard]] std::optional<int> opacity(const Vector2& in_world) const {
    const Vector2 place = layer_from_world_ * in_world / image_.cell_size;
    if (!(place.x() >= 0 && place.y() >= 0 && place.x() < image_.columns && place.y() < rows_))
      return std::nullopt;
    return image_.opacity[static_cast<size_t>(place.y()) * image_.columns + static_cast<size_t>(place.x())];
  }

 private:
  const Layer& image_;
  size_t rows_;
  Eigen::Isometry2d layer_from_world_;
};

/// The map along the world's axes. Each pixel takes its darkest cell, so thin walls survive.
Raster raster_of(const Layer& image, const Box& box) {
  const ImageCells map(image);
  const auto shade = [&](std::optional<int> opacity) {
    if (opacity == kOccupiedOpacity) return kOccupiedShade;
    return opacity && opacity != kFaintOpacity ? kFreeShade : kUnknownShade;
  };
  const double side = box.sizes().maxCoeff();
  const double pixels_per_cell = std::ceil(kFewestPixels * image.cell_size / side);
  const double size = std::max(image.cell_size / pixels_per_cell, side / kMostPixels);
  Raster raster{.columns = std::max(2, static_cast<int>(box.sizes().x() / size)),
                .origin = box.min() + Vector2(size, size) / 2,
                .cell_size = size,
                .shades = {{"occupied", kOccupiedShade}, {"unknown", kUnknownShade}}};
  const int rows = std::max(2, static_cast<int>(box.sizes().y() / size));
  raster.values.assign(static_cast<size_t>(raster.columns) * rows, kFreeShade);
  const int samples = std::clamp(static_cast<int>(std::ceil(size / image.cell_size - 0.01)), 1, 4);
  for (size_t pixel = 0; pixel < raster.values.size(); ++pixel) {
    const auto [row, column] = std::div(static_cast<int>(pixel), raster.columns);
    for (int sample = 0; sample < samples * samples; ++sample) {
      const auto [up, across] = std::div(sample, samples);
      const Vector2 place =
          box.min() + size * Vector2(column + (across + 0.5) / samples, row + (up + 0.5) / samples);
      raster.values[pixel] = std::min(raster.values[pixel], shade(map.opacity(place)));
    }
  }
  return raster;
}

/// What another image has occupied and the map has not, in colour.
Series additions(const Layer& image, const Layer& map, const Box& box) {
  constexpr size_t kMostDots = 3000;
  const ImageCells known(map);
  std::vector<Vector2> places;
  for (size_t cell = 0; cell < image.opacity.size(); ++cell) {
    if (image.opacity[cell] != kOccupiedOpacity) continue;
    const auto [row, column] = std::div(static_cast<int>(cell), image.columns);
    const Vector2 place =
        image.world_from_layer * Vector2(image.cell_size * Vector2(column + 0.5, row + 0.5));
    if (box.contains(place) && known.opacity(place) != kOccupiedOpacity) places.push_back(place);
  }
  Series series{"in the " + image.name + ", not on the " + map.name, Color::kPurple, Series::Style::kDots};
  for (size_t i = 0; i < places.size(); i += 1 + places.size() / kMostDots)
    series.add(places[i].x(), places[i].y());
  return series;
}

/// Grey is kept for unknown space.
Color on_map(Color color) { return color == Color::kGrey ? Color::kSky : color; }

}  // namespace

Figure scene_figure(const Scene& scene, std::string title, const SceneFraming& view) {
  const auto wanted = [&](const std::string& name) {
    return std::ranges::find(view.left_out, name) == view.left_out.end();
  };
  Figure figure{
      .name = "scene", .title = std::move(title), .x_label = "x [m]", .y_label = "y [m]", .equal_axes = true};
  std::vector<const Layer*> images;
  for (const SharedLayer& layer : scene.layers) {
    if (layer->window_only || !wanted(layer->name)) continue;
    if (layer->kind == Layer::Kind::kImage && !layer->opacity.empty()) images.push_back(layer.get());
    if (layer->kind != Layer::Kind::kPath && layer->kind != Layer::Kind::kDots) continue;
    Series& series = figure.series.emplace_back(
        Series{layer->name, on_map(layer->color),
               layer->kind == Layer::Kind::kPath ? Series::Style::kLine : Series::Style::kDots});
    for (const auto& stored : layer->points) {
      const Vector2 point = layer->world_from_layer * Vector2(stored[0], stored[1]);
      series.add(point.x(), point.y());
    }
  }
  for (const Mark& mark : scene.marks) {
    if (!wanted(mark.label) || (mark.kind != Mark::Kind::kPin && mark.kind != Mark::Kind::kSpot)) continue;
    if (figure.series.empty() || figure.series.back().name != mark.label)
      figure.series.push_back({mark.label, on_map(mark.color), Series::Style::kMarks});
    figure.series.back().add(mark.pose.translation.x(), mark.pose.translation.y());
  }
  if (view.robot != nullptr) figure.series.push_back(robot_from_above(*view.robot, scene));
  if (images.empty()) return figure;

  Box drawn;
  for (const Series& series : figure.series) {
    for (size_t i = 0; i < series.x.size(); ++i) drawn.extend(Vector2(series.x[i], series.y[i]));
  }
  const Vector2 margin(3, 3);  // m
  const Box whole = ImageCells(*images.front()).extent();
  const Box near = Box(drawn.min() - margin, drawn.max() + margin).intersection(whole);
  const Box box = view.crop && !near.isEmpty() ? near : whole;
  figure.raster = raster_of(*images.front(), box);
  for (const Layer* image : std::span(images).subspan(1))
    figure.series.insert(figure.series.begin(), additions(*image, *images.front(), box));
  const double aspect = box.sizes().y() / box.sizes().x();
  figure.width = aspect < 0.6 || (aspect < 0.85 && figure.raster->columns > 560) ? 900 : 560;
  figure.height = 150 + static_cast<int>(std::clamp((figure.width - 110) * aspect, 120.0, 700.0));
  return figure;
}

}  // namespace plumbline
