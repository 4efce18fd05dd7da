#pragma once

#include "time_plot.hpp"

namespace plumbline {

/// A column of plots on one axis of time. They open on the scenario's story.
class SignalPlots {
 public:
  /// `bare` leaves the controls out.
  void draw(Session& session, bool bare);
  void toggle_recent();
  void reset_zoom();

 private:
  void draw_controls();

  std::array<TimePlot, 3> plots_;
  TimeView view_;
  int generation_ = -1;
};

}  // namespace plumbline
