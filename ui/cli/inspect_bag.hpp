#pragma once

#include <nlohmann/json.hpp>

#include "io/text/json.hpp"
#include "plumbline/files.hpp"

namespace plumbline {

/// What was understood of a source of any kind.
struct Inspection {
  std::string kind;
  std::string text;
  Json facts;
  std::vector<std::string> warnings;
  std::optional<PoseLog> poses;
};

/// Its topics, its tf tree and the commands that fit it.
Inspection inspect_bag(const std::string& path);

}  // namespace plumbline
