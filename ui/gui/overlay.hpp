#pragma once

#include "camera.hpp"
#include "engine/scene.hpp"

namespace plumbline {

/// Lines, dots and labels in the 3D view. ImGui draws them, since it smooths edges even in software.
class Overlay {
 public:
  Overlay(const Camera& camera, ImDrawList& list) : camera_(camera), list_(list) {}

  void floor_grid();
  /// Dots, a path or segments.
  void layer(const Layer& layer);
  void path(const std::vector<Vector3>& points, ImU32 color, float width);
  enum class Side { kLeft, kRight };
  /// `side` is where its label goes, if there is room.
  void mark(const Mark& mark, Side side = Side::kRight);

 private:
  void ellipse(const Vector3& centre, const Vector3& first, const Vector3& second, ImU32 color, float width);
  /// Puts the text beside the point, clear of earlier labels.
  void label(const Vector3& point, const char* text, Color color, Side side);

  const Camera& camera_;
  ImDrawList& list_;
  std::vector<ImVec4> labels_;
};

}  // namespace plumbline
