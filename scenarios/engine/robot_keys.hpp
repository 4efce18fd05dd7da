#pragma once

#include <filesystem>
#include <string>

#include "plumbline/robot_model.hpp"
#include "schema.hpp"

namespace plumbline {

/// The keys that overrule what is found in a robot's file, besides its head.
struct RobotKeys {
  std::string foot_link;
  int base_kind = 0;  ///< 0 leaves it to the file; otherwise one more than the BaseKind.
  std::string hold;

  void describe_links(Schema& schema);
  void describe_base(Schema& schema);
  [[nodiscard]] RobotModel read(const std::filesystem::path& path, const std::string& head_link) const;
};

}  // namespace plumbline
