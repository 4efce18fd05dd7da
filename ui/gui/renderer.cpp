#include "renderer.hpp"

#include <utility>

#include <epoxy/gl.h>

#include "geometry/rotation.hpp"
#include "report/palette.hpp"

namespace plumbline {
namespace {

using Eigen::Vector3f;

constexpr const char* kVertexShader = R"(#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
uniform mat4 clip_from_world, world_from_model;
uniform vec3 size, light;
out float shade;
out vec2 place;
void main() {
  vec3 facing = normalize(mat3(world_from_model) * (normal / size));
  shade = 0.42 + 0.13 * facing.z + 0.48 * max(dot(facing, light), 0.0);
  place = position.xy;
  gl_Position = clip_from_world * world_from_model * vec4(position * size, 1.0);
})";

constexpr const char* kFragmentShader = R"(#version 330 core
in float shade;
in vec2 place;
uniform vec3 color;
uniform bool is_image;
uniform sampler2D opacity;
out vec4 result;
void main() { result = is_image ? vec4(color, texture(opacity, place).r) : vec4(color * shade, 1.0); })";

GLuint link_program() {
  const GLuint program = glCreateProgram();
  for (const auto& [kind, source] :
       {std::pair(GL_VERTEX_SHADER, kVertexShader), {GL_FRAGMENT_SHADER, kFragmentShader}}) {
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
  }
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == 0)
    throw std::runtime_error(
        "The graphics driver rejected our OpenGL 3.3 shaders. Try LIBGL_ALWAYS_SOFTWARE=1.");
  return program;
}

}  // namespace

void Renderer::add_box(const Vector3f& low, const Vector3f& high, std::vector<Vertex>& vertices) {
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    for (const int corner : {0, 1, 3, 0, 3, 2}) {
      Vector3f position;
      position[axis] = (face % 2 == 0 ? low : high)[axis];
      position[(axis + 1) % 3] = (corner % 2 == 0 ? low : high)[(axis + 1) % 3];
      position[(axis + 2) % 3] = (corner / 2 == 0 ? low : high)[(axis + 2) % 3];
      vertices.push_back({position, (face % 2 == 0 ? -1.0F : 1.0F) * Vector3f::Unit(axis)});
    }
  }
}

/// A profile turned about z.
std::vector<Renderer::Vertex> Renderer::round_solid(bool sphere) {
  constexpr int kSides = 28;
  constexpr int kRings = 14;
  // Radius and height, then the normal's two parts.
  std::vector<std::array<float, 4>> profile{{0, -0.5, 0, -1}, {0.5, -0.5, 0, -1}, {0.5, -0.5, 1, 0},
                                            {0.5, 0.5, 1, 0}, {0.5, 0.5, 0, 1},   {0, 0.5, 0, 1}};
  if (sphere) profile.clear();
  for (int ring = 0; sphere && ring <= kRings; ++ring) {
    const auto angle = static_cast<float>(kPi * ring / kRings);
    profile.push_back({std::sin(angle) / 2, -std::cos(angle) / 2, std::sin(angle), -std::cos(angle)});
  }
  std::vector<Vertex> vertices;
  for (size_t ring = 0; ring + 1 < profile.size(); ++ring) {
    for (int side = 0; side < kSides; ++side) {
      for (const int corner : {0, 1, 3, 0, 3, 2}) {
        const auto [radius, height, outward, upward] = profile[ring + corner / 2];
        const auto angle = static_cast<float>(2 * kPi * (side + corner % 2) / kSides);
        vertices.push_back({{radius * std::cos(angle), radius * std::sin(angle), height},
                            {outward * std::cos(angle), outward * std::sin(angle), upward}});
      }
    }
  }
  return vertices;
}

Renderer::Buffer Renderer::upload(const std::vector<Vertex>& vertices) {
  Buffer mesh{.vertices = static_cast<int>(vertices.size())};
  glGenVertexArrays(1, &mesh.array);
  glGenBuffers(1, &mesh.buffer);
  glBindVertexArray(mesh.array);
  glBindBuffer(GL_ARRAY_BUFFER, mesh.buffer);
  glBufferData(GL_ARRAY_BUFFER, vertices.size() * sizeof(Vertex), vertices.data(), GL_STATIC_DRAW);
  for (size_t part = 0; part < 2; ++part) {
    glEnableVertexAttribArray(part);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
    const auto* offset = reinterpret_cast<const void*>(part * sizeof(Vector3f));
    glVertexAttribPointer(part, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), offset);
  }
  return mesh;
}

Renderer::Upload Renderer::upload(const Layer& layer) {
  std::vector<Vertex> vertices;
  for (size_t i = 0; i + 1 < layer.points.size(); i += 2)
    add_box(Vector3f(layer.points[i].data()), Vector3f(layer.points[i + 1].data()), vertices);
  if (layer.kind == Layer::Kind::kBlocks) return {upload(vertices)};
  for (const int corner : {0, 1, 3, 0, 3, 2})
    vertices.push_back({Vector3f(corner & 1, corner >> 1, 0), Vector3f::UnitZ()});
  Upload result{upload(vertices)};
  glGenTextures(1, &result.texture);
  glBindTexture(GL_TEXTURE_2D, result.texture);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, layer.columns, layer.opacity.size() / layer.columns, 0, GL_RED,
               GL_UNSIGNED_BYTE, layer.opacity.data());
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
  for (const GLenum wrap : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, wrap, GL_CLAMP_TO_EDGE);
  return result;
}

Renderer::Renderer() : program_(link_program()) {
  std::vector<Vertex> box;
  add_box(Vector3f::Constant(-0.5), Vector3f::Constant(0.5), box);
  solids_ = {upload(box), upload(round_solid(true)), upload(round_solid(false))};
}

void Renderer::begin(const Camera& camera) const {
  const ImGuiIO& io = ImGui::GetIO();
  const ImVec2 scale = io.DisplayFramebufferScale;
  glViewport(camera.corner().x * scale.x, (io.DisplaySize.y - camera.corner().y - camera.size().y) * scale.y,
             camera.size().x * scale.x, camera.size().y * scale.y);
  glDisable(GL_SCISSOR_TEST);
  glUseProgram(program_);
  glUniformMatrix4fv(glGetUniformLocation(program_, "clip_from_world"), 1, GL_FALSE,
                     camera.clip_from_world().data());
  // From above the viewer's shoulder.
  const Vector3f light =
      (rotation_exp({0, 0, -0.6}) * (camera.eye() - camera.target).normalized() + Vector3(0, 0, 0.5))
          .normalized()
          .cast<float>();
  glUniform3fv(glGetUniformLocation(program_, "light"), 1, light.data());
}

void Renderer::draw(const Buffer& mesh, const Pose& pose, const Vector3& size,
                    const std::array<float, 3>& color, bool image) const {
  Eigen::Matrix4f world_from_model = Eigen::Matrix4f::Identity();
  world_from_model.topRows<3>() << pose.rotation.toRotationMatrix().cast<float>(),
      pose.translation.cast<float>();
  (image ? glDisable : glEnable)(GL_DEPTH_TEST);
  glUniformMatrix4fv(glGetUniformLocation(program_, "world_from_model"), 1, GL_FALSE,
                     world_from_model.data());
  glUniform3f(glGetUniformLocation(program_, "size"), size.x(), size.y(), size.z());
  glUniform3fv(glGetUniformLocation(program_, "color"), 1, color.data());
  glUniform1i(glGetUniformLocation(program_, "is_image"), image ? 1 : 0);
  glBindVertexArray(mesh.array);
  glDrawArrays(GL_TRIANGLES, 0, mesh.vertices);
}

void Renderer::draw_shape(const Shape& shape, const Pose& world_from_link) const {
  draw(solids_[static_cast<size_t>(shape.kind)], world_from_link * shape.link_from_shape, shape.size,
       shape.color, false);
}

void Renderer::release(const Buffer& mesh) {
  glDeleteVertexArrays(1, &mesh.array);
  glDeleteBuffers(1, &mesh.buffer);
}

void Renderer::set_robot(const std::vector<LinkFigure>& figure) {
  for (const LinkUpload& link : std::exchange(links_, {})) {
    for (const auto& [mesh, color] : link.meshes) release(mesh);
  }
  for (const LinkFigure& link : figure) {
    links_.push_back({link.shapes});
    for (const Mesh& mesh : link.meshes) {
      std::vector<Vertex> vertices;
      for (const auto& corners : mesh.triangles) {
        const Vector3f& first = mesh.vertices[corners[0]];
        const Vector3f normal =
            (mesh.vertices[corners[1]] - first).cross(mesh.vertices[corners[2]] - first).normalized();
        for (const auto corner : corners) vertices.push_back({mesh.vertices[corner], normal});
      }
      // Black plastic would show no shading.
      constexpr float kDarkest = 0.2F;
      std::array<float, 3> color = mesh.color;
      for (float& part : color) part = std::lerp(kDarkest, 1.0F, part);
      links_.back().meshes.emplace_back(upload(vertices), color);
    }
  }
}

void Renderer::draw_link(size_t link, const Pose& world_from_link) const {
  for (const Shape& shape : links_[link].shapes) draw_shape(shape, world_from_link);
  for (const auto& [mesh, color] : links_[link].meshes)
    draw(mesh, world_from_link, Vector3::Ones(), color, false);
}

void Renderer::draw_layer(const SharedLayer& layer) {
  const bool image = layer->kind == Layer::Kind::kImage;
  if (image && layer->opacity.empty()) return;
  if (!uploads_.contains(layer)) uploads_[layer] = upload(*layer);
  Upload& uploaded = uploads_[layer];
  uploaded.used = true;
  if (image) glBindTexture(GL_TEXTURE_2D, uploaded.texture);
  const std::uint32_t rgb = rgb_of(layer->color);
  const size_t rows = image ? layer->opacity.size() / layer->columns : 0;
  draw(uploaded.mesh, to_pose(layer->world_from_layer),
       image ? Vector3(layer->columns * layer->cell_size, rows * layer->cell_size, 1) : Vector3::Ones(),
       {(rgb >> 16) / 255.0F, ((rgb >> 8) & 0xFF) / 255.0F, (rgb & 0xFF) / 255.0F}, image);
}

void Renderer::forget_unused() {
  for (auto entry = uploads_.begin(); entry != uploads_.end();) {
    Upload& uploaded = entry->second;
    if (std::exchange(uploaded.used, false)) {
      ++entry;
      continue;
    }
    release(uploaded.mesh);
    glDeleteTextures(1, &uploaded.texture);
    entry = uploads_.erase(entry);
  }
}

}  // namespace plumbline
