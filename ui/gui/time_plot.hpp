#pragma once

#include "curves.hpp"
#include "plot.hpp"
#include "session.hpp"
#include "units.hpp"

namespace plumbline {

/// The stretch of time that all the plots show.
struct TimeView {
  static constexpr double kRecentSeconds = 10;

  bool recent = false;        ///< The last seconds, rather than the whole run.
  std::optional<Range> zoom;  ///< In place of either.

  [[nodiscard]] Range range(const Session& session) const;
};

/// One panel of signals against time, with its legend and its controls.
class TimePlot {
 public:
  /// Draws down to `bottom`. The user may pick another of `panels`; `bare` leaves the controls out.
  void draw(Session& session, TimeView& view, const std::vector<std::string>& panels, float bottom,
            bool bare);
  void reset_zoom() { zoom_.reset(); }
  [[nodiscard]] bool zoomed() const { return zoom_.has_value(); }

  std::string panel;

 private:
  /// Says whether the data are to be exported.
  bool draw_controls(const std::string& title, const std::vector<std::string>& panels, bool logarithmic);
  void steer(const Plot& plot, Session& session, TimeView& view);

  std::optional<bool> logarithmic_;  ///< The user's choice; without one, the data decide.
  std::optional<Range> zoom_;        ///< Of the values.
};

}  // namespace plumbline
