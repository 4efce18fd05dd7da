#pragma once

#include <map>

#include "camera.hpp"
#include "engine/scene.hpp"

namespace plumbline {

/// Draws lit solids and floor images with OpenGL 3.3. Its objects live as long as the context.
class Renderer {
 public:
  Renderer();

  /// Sets OpenGL up to draw into the camera's rectangle.
  void begin(const Camera& camera) const;
  void draw_shape(const Shape& shape, const Pose& world_from_link) const;
  /// Draws an image or blocks layer, which is uploaded the first time.
  void draw_layer(const SharedLayer& layer);
  /// Frees the layers that were not drawn since the last call.
  void forget_unused();

 private:
  struct Vertex {
    Eigen::Vector3f position;
    Eigen::Vector3f normal;
  };
  struct Mesh {
    unsigned array = 0;
    unsigned buffer = 0;
    int vertices = 0;
  };
  struct Upload {
    Mesh mesh;
    unsigned texture = 0;
    bool used = false;
  };

  static Mesh upload(const std::vector<Vertex>& vertices);
  static void add_box(const Eigen::Vector3f& low, const Eigen::Vector3f& high, std::vector<Vertex>& vertices);
  static std::vector<Vertex> round_solid(bool sphere);
  static Upload upload(const Layer& layer);
  void draw(const Mesh& mesh, const Pose& pose, const Vector3& size, const std::array<float, 3>& color,
            bool image) const;

  unsigned program_;
  std::array<Mesh, 3> solids_;  ///< By Shape::Kind.
  std::map<SharedLayer, Upload> uploads_;
};

}  // namespace plumbline
