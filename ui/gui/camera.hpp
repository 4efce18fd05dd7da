#pragma once

#include <imgui.h>

#include <numbers>
#include <optional>

#include "plumbline/pose.hpp"

namespace plumbline {

/// A perspective camera that orbits a point, and draws into a rectangle of the window.
class Camera {
 public:
  static constexpr double kOverhead = std::numbers::pi / 2 - 1e-3;  ///< The highest elevation.

  Vector3 target{0, 0, 0.6};
  double distance = 3.4;
  double azimuth = 0.9;  ///< Of the eye, seen from the target.
  double elevation = 0.4;

  /// Fixes the view for this frame.
  void aim(ImVec2 corner, ImVec2 size);

  [[nodiscard]] const Eigen::Matrix4f& clip_from_world() const { return clip_from_world_; }
  [[nodiscard]] const Vector3& eye() const { return eye_; }
  [[nodiscard]] ImVec2 corner() const { return corner_; }
  [[nodiscard]] ImVec2 size() const { return size_; }
  /// Nothing for a point behind the camera.
  [[nodiscard]] std::optional<ImVec2> project(const Vector3& point) const;
  /// Draws the part of a line that is in front of the camera.
  void line(ImDrawList& list, Vector3 from, Vector3 to, ImU32 color, float width) const;
  [[nodiscard]] std::optional<Vector2> floor_under(ImVec2 pixel) const;
  /// The shift of the target that makes the scene follow a drag by this many pixels.
  [[nodiscard]] Vector3 pan_for(ImVec2 pixels) const;

 private:
  [[nodiscard]] double near() const { return 0.02 * distance; }

  ImVec2 corner_;
  ImVec2 size_;
  Vector3 eye_ = Vector3::Zero();
  Matrix3 view_from_world_ = Matrix3::Identity();  ///< To right, up and forward.
  double focal_pixels_ = 1;
  Eigen::Matrix4f clip_from_world_ = Eigen::Matrix4f::Identity();
};

}  // namespace plumbline
