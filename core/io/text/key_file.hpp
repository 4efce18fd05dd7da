#pragma once

#include <optional>
#include <string>
#include <vector>

#include "text.hpp"

namespace plumbline {

/// The version of every file format that this release writes, and the newest that it reads.
inline constexpr int kFormat = 1;

/// One key of a settings file. Nested keys are joined by dots, and nested lists are flattened.
struct KeyEntry {
  std::string key;
  std::vector<std::string> values;
  bool is_list = false;
  size_t line = 0;
};

/// A YAML or JSON file as a list of keys, with duplicates refused.
class KeyFile {
 public:
  explicit KeyFile(Text text);
  static KeyFile read(const std::filesystem::path& path) {
    return KeyFile(read_text(path, limits::kSettingsFileBytes));
  }

  [[nodiscard]] const Text& text() const { return text_; }
  [[nodiscard]] const std::vector<KeyEntry>& entries() const { return entries_; }
  [[nodiscard]] const KeyEntry* find(std::string_view key) const;
  [[nodiscard]] const KeyEntry& require(std::string_view key) const;
  /// A key's single value.
  [[nodiscard]] std::string word(std::string_view key) const;
  /// A key's `count` finite numbers.
  [[nodiscard]] std::vector<double> numbers(std::string_view key, size_t count) const;
  [[nodiscard]] double number(std::string_view key, std::optional<double> fallback = {}) const;
  /// Refuses a file whose `format` is missing or newer than this release.
  void check_format() const;
  [[noreturn]] void fail(const KeyEntry& entry, std::string_view message) const;

 private:
  Text text_;
  std::vector<KeyEntry> entries_;
};

// Scalars for the YAML files that are written with comments. JSON itself is written by json.hpp.

/// Text in double quotes, escaped so that both JSON and YAML read it back.
std::string yaml_string(std::string_view text);
/// The shortest number that reads back exactly, also in YAML 1.1; null if it is not finite.
std::string yaml_number(double value);

}  // namespace plumbline
