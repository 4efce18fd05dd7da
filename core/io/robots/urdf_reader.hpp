#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/text/text.hpp"
#include "plumbline/robot_model.hpp"

namespace plumbline {

struct HeldJoint {
  std::string name;
  double position = 0;  ///< rad or m
};

/// What the user decides about a robot. Whatever is left empty is found from the file.
struct RobotChoices {
  std::string head_link;
  std::string foot_link;
  std::optional<BaseKind> base;
  std::vector<HeldJoint> held;  ///< These leave the chain.
};

RobotModel read_robot(const std::filesystem::path& path, const RobotChoices& choices);
/// Meshes are looked for as if the text's name were its path.
RobotModel parse_robot(const Text& text, const RobotChoices& choices);
RobotModel parse_urdf(const Text& text, const std::string& head_link = "");

}  // namespace plumbline
