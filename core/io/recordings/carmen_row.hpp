#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/text/text.hpp"
#include "mapping/slam/logs/laser_log.hpp"

namespace plumbline {

/// One line of a CARMEN log, split into fields.
class CarmenRow {
 public:
  static constexpr std::string_view kFlaser = "flaser";
  static constexpr std::string_view kRobotLaser = "robotlaser1";
  static constexpr std::string_view kParam = "param";

  /// It has no fields unless the reader's line is of this kind.
  CarmenRow(const Text& text, const LineReader& lines, std::string_view kind);

  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  /// How many fields follow the ranges; negative if some of those are missing.
  [[nodiscard]] double fields_after_ranges() const;

  struct Scan {
    LaserRow row;  ///< A FLASER row states no angles.
    PlanarPose laser_pose;
  };
  /// Nothing for a row whose pose or stamp is NaN. Throws InputError for a damaged one.
  [[nodiscard]] std::optional<Scan> scan() const;

 private:
  /// The indices of a row's first pose and of its stamp.
  struct Tail {
    size_t poses;
    size_t stamp;
  };

  [[nodiscard]] size_t count_field() const;
  [[nodiscard]] double number(size_t index) const;
  [[nodiscard]] size_t count() const;
  [[nodiscard]] std::optional<Tail> flaser_tail(size_t first) const;
  [[nodiscard]] std::optional<Tail> robot_laser_tail(size_t first) const;
  void read_beams(LaserScan& scan) const;

  const Text* text_;
  size_t line_;
  std::string_view kind_;
  std::vector<std::string_view> fields_;
};

}  // namespace plumbline
