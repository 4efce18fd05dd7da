#pragma once

#include <map>

#include "camera.hpp"
#include "engine/scene.hpp"
#include "robot_figure.hpp"

namespace plumbline {

/// Draws lit solids and floor images with OpenGL 3.3. Its objects live as long as the context.
class Renderer {
 public:
  Renderer();

  /// Sets OpenGL up to draw into the camera's rectangle.
  void begin(const Camera& camera) const;
  void draw_shape(const Shape& shape, const Pose& world_from_link) const;
  /// Uploads a robot in place of the last.
  void set_robot(const std::vector<LinkFigure>& figure);
  void draw_link(size_t link, const Pose& world_from_link) const;
  /// Draws an image or blocks layer, which is uploaded the first time.
  void draw_layer(const SharedLayer& layer);
  /// Frees the layers that were not drawn since the last call.
  void forget_unused();

 private:
  struct Vertex {
    Eigen::Vector3f position;
    Eigen::Vector3f normal;
  };
  struct Buffer {
    unsigned array = 0;
    unsigned buffer = 0;
    int vertices = 0;
  };
  struct Upload {
    Buffer mesh;
    unsigned texture = 0;
    bool used = false;
  };

  struct LinkUpload {
    std::vector<Shape> shapes;
    std::vector<std::pair<Buffer, std::array<float, 3>>> meshes;  ///< With their colours.
  };

  static void release(const Buffer& mesh);
  static Buffer upload(const std::vector<Vertex>& vertices);
  static void add_box(const Eigen::Vector3f& low, const Eigen::Vector3f& high, std::vector<Vertex>& vertices);
  static std::vector<Vertex> round_solid(bool sphere);
  static Upload upload(const Layer& layer);
  void draw(const Buffer& mesh, const Pose& pose, const Vector3& size, const std::array<float, 3>& color,
            bool image) const;

  unsigned program_;
  std::array<Buffer, 3> solids_;  ///< By Shape::Kind.
  std::map<SharedLayer, Upload> uploads_;
  std::vector<LinkUpload> links_;
};

}  // namespace plumbline
