#pragma once

#include "parameter_panel.hpp"
#include "results_panel.hpp"
#include "scene_view.hpp"
#include "signal_plots.hpp"

namespace plumbline {

/// Lays the panels out in the window, and turns keys into actions.
class Workbench {
 public:
  explicit Workbench(Session& session) : session_(session) {}

  void draw();
  /// Takes a GLFW key code; false asks to close the window.
  bool press(int key, bool shift);
  /// Whether the picture changes even without input.
  [[nodiscard]] bool animated() const {
    return session_.playing() || session_.run().busy() || results_.busy();
  }
  [[nodiscard]] std::string title() const;

 private:
  void draw_top_bar();
  void draw_transport();
  void draw_side();
  void open_neighbour(int direction);

  Session& session_;
  SceneView view_;
  SignalPlots plots_;
  ParameterPanel parameters_;
  ResultsPanel results_;
  std::string path_;
  bool show_results_ = false;
};

}  // namespace plumbline
