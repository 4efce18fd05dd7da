#include "camera.hpp"

namespace plumbline {

void Camera::aim(ImVec2 corner, ImVec2 size) {
  corner_ = corner;
  size_ = size;
  focal_pixels_ = 1.4 * std::min(size.x, size.y);
  const Vector3 back(std::cos(elevation) * std::cos(azimuth), std::cos(elevation) * std::sin(azimuth),
                     std::sin(elevation));
  const Vector3 right(-std::sin(azimuth), std::cos(azimuth), 0);
  eye_ = target + distance * back;
  view_from_world_ << right.transpose(), back.cross(right).transpose(), -back.transpose();
  Eigen::Matrix4d view = Eigen::Matrix4d::Identity();
  view.topRows<3>() << view_from_world_, -view_from_world_ * eye_;
  Eigen::Matrix4d lens;  // With the far plane at infinity.
  lens << 2 * focal_pixels_ / size.x, 0, 0, 0, 0, 2 * focal_pixels_ / size.y, 0, 0, 0, 0, 1, -2 * near(), 0,
      0, 1, 0;
  clip_from_world_ = (lens * view).cast<float>();
}

std::optional<ImVec2> Camera::project(const Vector3& point) const {
  const Vector3 seen = view_from_world_ * (point - eye_);
  if (!(seen.z() > 0.99 * near())) return std::nullopt;
  return ImVec2(corner_.x + size_.x / 2 + focal_pixels_ * seen.x() / seen.z(),
                corner_.y + size_.y / 2 - focal_pixels_ * seen.y() / seen.z());
}

void Camera::line(ImDrawList& list, Vector3 from, Vector3 to, ImU32 color, float width) const {
  const auto depth = [&](const Vector3& point) { return view_from_world_.row(2).dot(point - eye_) - near(); };
  if (depth(from) < depth(to)) std::swap(from, to);
  if (!(depth(from) > 0)) return;
  if (depth(to) < 0) to = from + (to - from) * (depth(from) / (depth(from) - depth(to)));
  const auto first = project(from);
  const auto second = project(to);
  if (first && second) list.AddLine(*first, *second, color, width);
}

std::optional<Vector2> Camera::floor_under(ImVec2 pixel) const {
  const Vector3 ray =
      view_from_world_.transpose() *
      Vector3(pixel.x - corner_.x - size_.x / 2, corner_.y + size_.y / 2 - pixel.y, focal_pixels_);
  if (ray.z() > -1e-6) return std::nullopt;
  return (eye_ - ray * (eye_.z() / ray.z())).head<2>();
}

Vector3 Camera::pan_for(ImVec2 pixels) const {
  return view_from_world_.transpose() * Vector3(-pixels.x, pixels.y, 0) * (distance / focal_pixels_);
}

}  // namespace plumbline
