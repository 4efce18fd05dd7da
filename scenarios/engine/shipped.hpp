#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace plumbline {

/// A folder of files that come with the program, and that users may refer to by name.
struct Shipped {
  const char* kind;  ///< As messages call one.
  const char* folder;
  const char* extension;

  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool has(const std::string& name) const;
  /// The shipped file of that name, or else the user's file, whose path may be relative to `base`.
  [[nodiscard]] std::filesystem::path find(const std::string& name_or_path,
                                           const std::filesystem::path& base = {}) const;
};

inline constexpr Shipped kScenarios{"scenario", "scenarios", ".yaml"};
inline constexpr Shipped kRobots{"robot", "assets/robots", ".urdf"};

}  // namespace plumbline
