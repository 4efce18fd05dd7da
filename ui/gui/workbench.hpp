#pragma once

#include "parameter_panel.hpp"
#include "recorder.hpp"
#include "results_panel.hpp"
#include "scene_view.hpp"
#include "signal_plots.hpp"
#include "window.hpp"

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
    return session_.playing() || session_.busy() || recorder_.recording() || results_.busy();
  }
  [[nodiscard]] std::string title() const;
  /// Starts a Monte Carlo run, and shows its results.
  void run_trials(int count);

  Recorder& recorder() { return recorder_; }
  /// The 3D view and the plots, as last drawn.
  [[nodiscard]] Area stage() const { return stage_; }
  /// Whether a picture has been asked for since the last call.
  bool wants_picture() { return std::exchange(wants_picture_, false); }

  bool talk = false;  ///< The side panel's room goes to the plots.
  bool bare = false;  ///< The stage has no controls, as during a recording.

 private:
  void draw_top_bar();
  void draw_transport();
  void draw_actions();
  void draw_problem();
  void draw_side();
  void open_neighbour(int direction);

  Session& session_;
  SceneView view_;
  SignalPlots plots_;
  ParameterPanel parameters_;
  ResultsPanel results_;
  Recorder recorder_;
  Area stage_;
  bool wants_picture_ = false;
  std::string path_;
  bool show_results_ = false;
};

}  // namespace plumbline
