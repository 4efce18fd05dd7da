#include "overlay.hpp"

#include <fmt/format.h>

#include "geometry/rotation.hpp"
#include "style.hpp"

namespace plumbline {

void Overlay::floor_grid() {
  constexpr int kLines = 12;
  const double spacing = camera_.distance < 7 ? 0.5 : camera_.distance < 18 ? 1 : 5;
  const Vector3 centre(std::round(camera_.target.x() / spacing) * spacing,
                       std::round(camera_.target.y() / spacing) * spacing, 0);
  for (int i = -kLines; i <= kLines; ++i) {
    const double half = spacing * std::sqrt(square(kLines + 0.5) - square(i));
    const ImU32 color = ink(Color::kGrey, 0.4F - 0.025F * std::abs(i));
    camera_.line(list_, centre + Vector3(i * spacing, -half, 0), centre + Vector3(i * spacing, half, 0),
                 color, 1);
    camera_.line(list_, centre + Vector3(-half, i * spacing, 0), centre + Vector3(half, i * spacing, 0),
                 color, 1);
  }
  // In a narrow view, the buttons are there.
  if (camera_.size().x < em(18)) return;
  list_.AddText(camera_.corner() + camera_.size() - ImVec2(em(5.6), em(1.5)), ink(Color::kBlack, 0.6),
                fmt::format("grid {:g} m", spacing).c_str());
}

void Overlay::path(const std::vector<Vector3>& points, ImU32 color, float width) {
  std::vector<ImVec2> pixels;
  for (size_t i = 0; i <= points.size(); ++i) {
    const auto pixel = i < points.size() ? camera_.project(points[i]) : std::nullopt;
    // Points closer than a pixel or two only cost time.
    if (pixel && (pixels.empty() || i + 1 == points.size() ||
                  std::abs(pixel->x - pixels.back().x) + std::abs(pixel->y - pixels.back().y) > 2.5))
      pixels.push_back(*pixel);
    if (pixel) continue;
    list_.AddPolyline(pixels.data(), static_cast<int>(pixels.size()), color, 0, width);
    pixels.clear();
  }
}

void Overlay::layer(const Layer& layer) {
  const Pose world_from_layer = to_pose(layer.world_from_layer);
  std::vector<Vector3> points(layer.points.size());
  std::ranges::transform(layer.points, points.begin(), [&](const auto& point) {
    return world_from_layer * Vector3(point[0], point[1], point[2]);
  });
  if (layer.kind == Layer::Kind::kPath) path(points, ink(layer.color), em(0.13));
  for (size_t i = 0; layer.kind == Layer::Kind::kSegments && i + 1 < points.size(); i += 2)
    camera_.line(list_, points[i], points[i + 1], ink(layer.color, 0.6), 1);
  const ImVec2 half(em(0.07), em(0.07));
  for (size_t i = 0; layer.kind == Layer::Kind::kDots && i < points.size(); ++i) {
    if (const auto pixel = camera_.project(points[i]))
      list_.AddRectFilled(*pixel - half, *pixel + half, ink(layer.color));
  }
}

void Overlay::ellipse(const Vector3& centre, const Vector3& first, const Vector3& second, ImU32 color,
                      float width) {
  std::vector<Vector3> points(41);
  for (size_t i = 0; i < points.size(); ++i)
    points[i] = centre + std::cos(kPi * i / 20) * first + std::sin(kPi * i / 20) * second;
  path(points, color, width);
}

void Overlay::label(const Vector3& point, const char* text, Color color, Side side) {
  const auto pixel = camera_.project(point);
  if (!pixel || *text == 0) return;
  const ImVec2 size = ImGui::CalcTextSize(text) + ImVec2(em(0.4), 0);
  ImVec2 corner = *pixel + ImVec2(em(1.6), -em(2));
  const float left = pixel->x - em(1.6) - size.x;
  if (side == Side::kLeft ? left > camera_.corner().x
                          : corner.x + size.x > camera_.corner().x + camera_.size().x)
    corner.x = std::max(left, std::min(pixel->x, camera_.corner().x));
  const auto overlaps = [&](const ImVec4& other) {
    return corner.x < other.z && other.x < corner.x + size.x && corner.y < other.w + 1 &&
           other.y < corner.y + size.y + 1;
  };
  while (std::ranges::any_of(labels_, overlaps)) corner.y -= em(0.3);
  labels_.emplace_back(corner.x, corner.y, corner.x + size.x, corner.y + size.y);
  list_.AddLine(*pixel, corner + ImVec2(corner.x < pixel->x ? size.x : 0, size.y), ink(color, 0.5));
  list_.AddRectFilled(corner, corner + size, IM_COL32(255, 255, 255, 205), em(0.2));
  list_.AddText(corner + ImVec2(em(0.2), 0), ink(color), text);
}

void Overlay::mark(const Mark& mark, Side side) {
  const Vector3& origin = mark.pose.translation;
  const Matrix3 axes = mark.pose.rotation.toRotationMatrix();
  const double unit = camera_.distance / 25;
  for (int i = 0; i < 3 && !mark.uncertainty.isZero(); ++i) {
    ellipse(origin, mark.uncertainty.col(i), mark.uncertainty.col((i + 1) % 3), ink(mark.color, 0.8),
            em(0.09));
  }
  if (mark.kind == Mark::Kind::kAxes) {
    for (int i = 0; i < 3; ++i)
      camera_.line(list_, origin, origin + std::min(unit, 0.15) * axes.col(i), ink(kAxisColors[i]), em(0.14));
    label(origin, mark.label.c_str(), mark.color, side);
    return;
  }
  if (mark.kind == Mark::Kind::kSpot) {
    if (const auto pixel = camera_.project(origin)) list_.AddCircleFilled(*pixel, em(0.22), ink(mark.color));
    return;
  }
  const double radius = mark.kind == Mark::Kind::kFootprint ? 0.27 : 0.22 * unit;
  const Vector3 centre(origin.x(), origin.y(), 0);
  const Vector3 ahead = Vector3(axes(0, 0), axes(1, 0), 0).normalized();
  ellipse(centre, radius * Vector3::UnitX(), radius * Vector3::UnitY(), ink(mark.color), em(0.15));
  camera_.line(list_, centre, centre + (mark.kind == Mark::Kind::kFootprint ? 1.6 : 2.6) * radius * ahead,
               ink(mark.color), em(0.15));
  if (mark.kind == Mark::Kind::kPin) label(centre, mark.label.c_str(), mark.color, side);
}

}  // namespace plumbline
