#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "animation.hpp"

struct GLFWwindow;

namespace plumbline {

/// A part of the window, in the units of its layout.
struct Area {
  float left = 0;
  float top = 0;
  float width = 0;
  float height = 0;
};

/// A GLFW window with an OpenGL 3.3 context and ImGui. Throws InputError where there is no display.
class Window {
 public:
  /// The size is in pixels of a normal screen. A scale of 0 asks the screen.
  Window(int width, int height, float scale);
  Window(const Window&) = delete;
  ~Window();

  struct KeyPress {
    int key = 0;
    bool shift = false;
  };

  /// Waits up to `seconds` for input, and says whether any came.
  bool wait(double seconds);
  /// Presses since the last call, however brief, except those typed into a field.
  std::vector<KeyPress> take_keys() { return std::exchange(keys_, {}); }
  [[nodiscard]] bool closing() const;
  void hide();
  void set_title(const std::string& title);

  void render(const std::function<void()>& draw);
  /// What was last rendered and not yet presented.
  [[nodiscard]] Picture picture(std::optional<Area> part = {}) const;
  void present();
  /// Lets frames come as fast as they can be drawn.
  static void ignore_refresh_rate();
  /// Keeps whatever the pointer rests on out of a picture.
  static void ignore_pointer();

 private:
  void listen();

  GLFWwindow* handle_ = nullptr;
  std::string title_;
  std::vector<KeyPress> keys_;
  bool touched_ = true;
};

}  // namespace plumbline
