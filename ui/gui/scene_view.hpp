#pragma once

#include "overlay.hpp"
#include "renderer.hpp"
#include "session.hpp"

namespace plumbline {

/// The 3D view, with its camera, its legend and the handles that set keys by pointing.
class SceneView {
 public:
  /// Fills the current ImGui window. `bare` leaves out the buttons and the hidden names.
  void draw(Session& session, bool bare);
  void toggle_from_above();
  void toggle_follow();

 private:
  struct Trail {
    std::string label;
    Color color;
    std::vector<Vector3> points;
  };

  void reset_camera();
  void frame_paths();
  void load_robot();
  void take_snapshot(const Session& session);
  void steer(Session& session);
  void point_handle(Session& session);
  void draw_floor_images();
  void draw_solids();
  void draw_legend(Session& session, bool bare);
  void draw_status(const Session& session, bool bare);
  void draw_buttons();
  [[nodiscard]] bool shows(const std::string& name) const { return !session_->hides(name); }

  Renderer renderer_;
  Camera camera_;
  bool follows_ = true;
  int generation_ = -1;
  Stage stage_;
  double robot_size_ = 0;         ///< m: its height, or its length if that is more.
  std::optional<size_t> handle_;  ///< The one that the next click sets.
  std::optional<Vector2> pressed_at_;
  bool framed_ = false;  ///< Whether the camera has been fitted to a first scene.
  const Session* session_ = nullptr;
  // Copies, since OpenGL draws them later in the frame.
  std::shared_ptr<const Scenario> scenario_;
  std::optional<Scene> scene_;
  std::vector<Trail> trails_;
};

}  // namespace plumbline
