#include <fmt/format.h>

#include "engine/estimators.hpp"
#include "geometry/rotation.hpp"
#include "localize_account.hpp"
#include "report/figure.hpp"

namespace plumbline {
namespace {

constexpr int kWidth = 760;
constexpr double kSigmas = 2;
constexpr double kMilli = 1000;
constexpr double kLeastShown = 0.1;  // mm. Less would only stretch a logarithmic axis.

Figure over_time(std::string title, std::string y_label, std::vector<Series> series) {
  return {.title = std::move(title),
          .x_label = "Time since the first device row [s]",
          .y_label = std::move(y_label),
          .series = std::move(series),
          .width = kWidth,
          .height = 290,
          .log_floor = kLeastShown};
}

class Plotter {
 public:
  explicit Plotter(const Localization& run)
      : run_(run),
        order_(run.rows_in_time()),
        uncorrected_(replay(run.log, run.calibration.head_from_device, {.correction = Correction::kNone})) {
    if (!run.log.floor.empty()) {
      level_from_map_ = smallest_rotation(
          run.result.estimates[order_.back()].map_from_foot.rotation * Vector3::UnitZ(), Vector3::UnitZ());
    }
  }

  [[nodiscard]] std::vector<Figure> figures() const {
    std::vector<Figure> figures{from_above(), displacement()};
    if (is_corrected()) figures.push_back(drift());
    if (run_.correction.tracks_lag_and_slip) figures.push_back(lag());
    return figures;
  }

 private:
  [[nodiscard]] bool is_corrected() const { return run_.correction.name != name_of(Correction::kNone); }
  [[nodiscard]] double time(size_t row) const {
    return run_.log.map_from_device[row].time - run_.log.map_from_device[order_.front()].time;
  }
  /// Seen from above, whichever way the device's map is turned.
  [[nodiscard]] Vector2 place(const ReplayedLog& result, size_t row) const {
    return (level_from_map_ * result.estimates[row].map_from_foot.translation).head<2>();
  }

  /// A curve without the correction and one with it, of the points that `point_of(result, row)` gives.
  template <typename PointOf>
  [[nodiscard]] std::vector<Series> both(PointOf point_of) const {
    std::vector<Series> curves;
    const auto add = [&](const ReplayedLog& result, Series series) {
      for (const size_t row : order_) {
        const Vector2 point = point_of(result, row);
        series.add(point.x(), point.y());
      }
      curves.push_back(std::move(series));
    };
    add(uncorrected_, {"without correction", color_of(corrections().at(name_of(Correction::kNone)))});
    if (is_corrected())
      add(run_.result, {fmt::format("corrected ({})", run_.correction.label), color_of(run_.correction)});
    return curves;
  }

  template <typename ValueOf>
  [[nodiscard]] Series curve(Series series, ValueOf value_of) const {
    for (const size_t row : order_) series.add(time(row), value_of(run_.result.estimates[row], row));
    return series;
  }

  [[nodiscard]] Figure from_above() const {
    return {.title = "The footprint, seen from above",
            .x_label = "x [m]",
            .y_label = "y [m]",
            .series = both([&](const ReplayedLog& result, size_t row) { return place(result, row); }),
            .equal_axes = true,
            .width = kWidth,
            .height = 520};
  }

  [[nodiscard]] Figure displacement() const {
    Figure figure =
        over_time("Distance from the start: the drift, if the base stands still", "Distance [mm]",
                  both([&](const ReplayedLog& result, size_t row) {
                    return Vector2(time(row),
                                   kMilli * (place(result, row) - place(run_.result, order_.front())).norm());
                  }));
    figure.from_zero = true;
    figure.log_y = needs_log_axis(figure.series);
    return figure;
  }

  [[nodiscard]] Figure drift() const {
    const auto removed = [&](const FootEstimate& /*estimate*/, size_t row) {
      return kMilli * (place(uncorrected_, row) - place(run_.result, row)).norm();
    };
    Figure figure = over_time("Drift that the correction removes", "Distance [mm]",
                              {curve({"uncorrected to corrected footprint", Color::kOrange}, removed)});
    figure.series.push_back(curve({"tracker runs away", Color::kVermilion, Series::Style::kDots},
                                  [&](const FootEstimate& estimate, size_t row) {
                                    return estimate.runaway ? removed(estimate, row) : NAN;
                                  }));
    figure.series.push_back(curve({fmt::format("uncertainty ({} sigma)", kSigmas), color_of(run_.correction)},
                                  [](const FootEstimate& estimate, size_t /*row*/) {
                                    return kMilli * kSigmas * estimate.position_sigma;
                                  }));
    // The uncertainty is often a hundredth of the drift.
    figure.log_y = true;
    return figure;
  }

  [[nodiscard]] Figure lag() const {
    const auto at_sigmas = [](double sigmas) {
      return [sigmas](const FootEstimate& estimate, size_t /*row*/) {
        return std::isfinite(estimate.lag_sigma) ? kMilli * (estimate.lag + sigmas * estimate.lag_sigma)
                                                 : NAN;
      };
    };
    return over_time(
        "Joint lag, where it is known", "Lag [ms]",
        {curve({fmt::format("+- {} sigma", kSigmas), Color::kSky}, at_sigmas(kSigmas)),
         curve({"", Color::kSky}, at_sigmas(-kSigmas)), curve({"lag", Color::kBlue}, at_sigmas(0)),
         curve({"its filter part", Color::kGreen},
               [](const FootEstimate& estimate, size_t /*row*/) {
                 return std::isfinite(estimate.lag_sigma) ? kMilli * estimate.lag_filter : NAN;
               }),
         curve({"unknown", Color::kGrey, Series::Style::kDots},
               [](const FootEstimate& estimate, size_t /*row*/) {
                 return std::isfinite(estimate.lag_sigma) ? NAN : 0.0;
               })});
  }

  const Localization& run_;
  std::vector<size_t> order_;
  ReplayedLog uncorrected_;
  Quaternion level_from_map_ = Quaternion::Identity();
};

}  // namespace

std::string plot_of(const Localization& run) { return render_column_svg(Plotter(run).figures()); }

}  // namespace plumbline
