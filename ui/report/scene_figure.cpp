#include "scene_figure.hpp"

#include "palette.hpp"

namespace plumbline {
namespace {

using Box = Eigen::AlignedBox2d;

Box extent_of(const Layer& image) {
  Box box;
  const size_t rows = image.opacity.size() / image.columns;
  for (int corner = 0; corner < 4; ++corner)
    box.extend(image.world_from_layer *
               Vector2(image.cell_size * Vector2((corner & 1) * image.columns, (corner >> 1) * rows)));
  return box;
}

/// The images as one grey raster along the world's axes. Each pixel takes its darkest cell, so thin walls
/// survive.
Raster flatten(const std::vector<const Layer*>& images, const Box& box) {
  constexpr double kMostPixels = 800;
  const double size = std::max(images.front()->cell_size, box.sizes().maxCoeff() / kMostPixels);
  Raster raster{.columns = std::max(2, static_cast<int>(box.sizes().x() / size)),
                .origin = box.min() + Vector2(size, size) / 2,
                .cell_size = size};
  const int rows = std::max(2, static_cast<int>(box.sizes().y() / size));
  raster.values.assign(static_cast<size_t>(raster.columns) * rows, 1.0);
  for (const Layer* image : images) {
    const double darkness = image->color == Color::kGrey ? 0.55 : 0.9;
    const Eigen::Isometry2d layer_from_world = Eigen::Rotation2Dd(-image->world_from_layer.yaw) *
                                               Eigen::Translation2d(-image->world_from_layer.position());
    const int samples = std::clamp(static_cast<int>(std::ceil(size / image->cell_size - 0.01)), 1, 4);
    for (size_t pixel = 0; pixel < raster.values.size(); ++pixel) {
      const auto [row, column] = std::div(static_cast<int>(pixel), raster.columns);
      for (int sample = 0; sample < samples * samples; ++sample) {
        const auto [up, across] = std::div(sample, samples);
        const Vector2 place =
            layer_from_world *
            (box.min() + size * Vector2(column + (across + 0.5) / samples, row + (up + 0.5) / samples)) /
            image->cell_size;
        if (place.minCoeff() < 0 || place.x() >= image->columns) continue;
        const size_t cell = static_cast<size_t>(place.y()) * image->columns + static_cast<size_t>(place.x());
        if (cell < image->opacity.size())
          raster.values[pixel] = std::min(raster.values[pixel], 1 - darkness * image->opacity[cell] / 255);
      }
    }
  }
  return raster;
}

}  // namespace

Figure scene_figure(const Scene& scene, std::string title, const std::vector<std::string>& left_out,
                    bool crop) {
  const auto wanted = [&](const std::string& name) {
    return std::ranges::find(left_out, name) == left_out.end();
  };
  Figure figure{
      .name = "scene", .title = std::move(title), .x_label = "x [m]", .y_label = "y [m]", .equal_axes = true};
  std::vector<const Layer*> images;
  Box box;
  for (const SharedLayer& layer : scene.layers) {
    if (layer->window_only || !wanted(layer->name)) continue;
    if (layer->kind == Layer::Kind::kImage && !layer->opacity.empty()) images.push_back(layer.get());
    if (layer->kind != Layer::Kind::kPath && layer->kind != Layer::Kind::kDots) continue;
    Series& series = figure.series.emplace_back(
        Series{layer->name, layer->color,
               layer->kind == Layer::Kind::kPath ? Series::Style::kLine : Series::Style::kDots});
    for (const auto& stored : layer->points) {
      const Vector2 point = layer->world_from_layer * Vector2(stored[0], stored[1]);
      series.add(point.x(), point.y());
      box.extend(point);
    }
  }
  for (const Mark& mark : scene.marks) {
    if (!wanted(mark.label) || (mark.kind != Mark::Kind::kPin && mark.kind != Mark::Kind::kSpot)) continue;
    if (figure.series.empty() || figure.series.back().name != mark.label)
      figure.series.push_back({mark.label, mark.color, Series::Style::kMarks});
    figure.series.back().add(mark.pose.translation.x(), mark.pose.translation.y());
    box.extend(mark.pose.translation.head<2>());
  }
  if (images.empty()) return figure;
  const Box whole = extent_of(*images.front());
  const Box near = Box(box.min() - Vector2(3, 3), box.max() + Vector2(3, 3)).intersection(whole);
  box = crop && !near.isEmpty() ? near : whole;
  figure.raster = flatten(images, box);
  const double aspect = box.sizes().y() / box.sizes().x();
  figure.width = aspect < 0.7 ? 1000 : 560;
  figure.height = 150 + static_cast<int>(std::clamp((figure.width - 110) * aspect, 120.0, 700.0));
  return figure;
}

}  // namespace plumbline
