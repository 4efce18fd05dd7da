#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "plumbline/robot_model.hpp"

// What an experiment shows, in the world frame, so that the window and the reports need no branch for each.

namespace plumbline {

/// Colours by role. The reports and the window give each the same look.
enum class Color { kBlack, kOrange, kSky, kGreen, kYellow, kBlue, kVermilion, kPurple, kGrey };

inline constexpr std::array kAxisColors{Color::kVermilion, Color::kGreen, Color::kBlue};

/// Something drawn on or above the floor. It never changes, so the ticks that show it share one copy.
struct Layer {
  enum class Kind {
    kDots,
    kPath,      ///< One line through all the points.
    kSegments,  ///< A line for each two points.
    kImage,     ///< Tints the floor.
    kBlocks,    ///< A box for each two points, which are opposite corners.
  };
  std::string name;
  Kind kind = Kind::kDots;
  Color color = Color::kBlack;
  PlanarPose world_from_layer;
  std::vector<std::array<float, 3>> points;
  int columns = 0;                    ///< Of an image, whose first cell's corner is the layer's origin.
  double cell_size = 0;               ///< m
  std::vector<std::uint8_t> opacity;  ///< Row by row.
  bool window_only = false;  ///< It would hide the rest in a still figure, where it cannot be switched off.

  void add(const Vector2& point, double height = 0) {
    points.push_back(
        {static_cast<float>(point.x()), static_cast<float>(point.y()), static_cast<float>(height)});
  }
};

using SharedLayer = std::shared_ptr<const Layer>;

/// A pose worth pointing out.
struct Mark {
  enum class Kind {
    kAxes,       ///< A labelled frame.
    kFootprint,  ///< An outline on the floor, with a trail.
    kPin,        ///< A labelled arrow on the floor.
    kSpot,       ///< One of several places that share a label.
  };
  std::string label;
  Kind kind = Kind::kAxes;
  Pose pose;
  Color color = Color::kBlack;
  Matrix3 uncertainty =
      Matrix3::Zero();  ///< Its columns are the half axes of an ellipsoid around the position.
};

struct Scene {
  Pose world_from_foot;
  JointVector joints;
  Pose world_from_device;
  std::vector<Mark> marks;
  std::vector<SharedLayer> layers;  ///< Lowest first.
  std::string status;
};

/// A scenario key that the user sets by pointing at the floor.
struct Handle {
  std::string key;
  std::string label;
  bool has_heading = false;  ///< Dragged as x, y and yaw, rather than clicked as x and y.
  PlanarPose origin;         ///< Subtracted from the pose, part by part.
};

/// How to show a scenario at first.
struct Stage {
  Vector2 centre = Vector2::Zero();
  double radius = 0;  ///< 0 follows the robot from close by.
  std::vector<Handle> handles;
};

/// The half axes of a covariance's 3-sigma ellipsoid.
Matrix3 three_sigma_axes(const Matrix3& covariance);

}  // namespace plumbline
