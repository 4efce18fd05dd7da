#include "key_file.hpp"

#include <fmt/format.h>
#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "numbers.hpp"
#include "plumbline/files.hpp"

namespace plumbline {
namespace {

/// Walks a YAML tree within the limits on depth and size.
class Flattener {
 public:
  Flattener(const Text& text, std::vector<KeyEntry>& entries) : text_(text), entries_(entries) {}

  void add_map(const YAML::Node& map, const std::string& prefix, int depth) {
    for (const auto& pair : map) {
      const size_t line = pair.first.Mark().line + 1;
      if (!pair.first.IsScalar() || pair.first.Scalar().size() > 200)
        text_.fail(line, "a key must be a short name.");
      const std::string key = prefix + pair.first.Scalar();
      if (!keys_.insert(key).second)
        text_.fail(line, fmt::format("duplicate key {}. Keep one of the two.", quote(key)));
      add_value(pair.second, key, line, depth + 1);
    }
  }

 private:
  void count_node(const YAML::Node& node, size_t line, int depth) {
    if (depth > limits::kYamlDepth) {
      text_.fail(line, fmt::format("the nesting is deeper than the limit of {} levels. Flatten it.",
                                   limits::kYamlDepth));
    }
    nodes_ += 1 + (node.IsScalar() ? node.Scalar().size() / 100 : 0);
    if (nodes_ > limits::kYamlNodes) {
      text_.fail(
          line,
          fmt::format("with its aliases expanded, the file has more than the limit of {} values. Shorten it.",
                      limits::kYamlNodes));
    }
  }

  void add_value(const YAML::Node& node, const std::string& key, size_t line, int depth) {
    count_node(node, line, depth);
    if (node.IsMap()) return add_map(node, key + ".", depth);
    KeyEntry entry{key, {}, node.IsSequence(), line};
    add_items(node, entry, depth);
    entries_.push_back(std::move(entry));
  }

  void add_items(const YAML::Node& node, KeyEntry& entry, int depth) {
    if (node.IsScalar()) entry.values.push_back(node.Scalar());
    if (!node.IsSequence()) return;
    size_t index = 0;
    for (const YAML::Node& item : node) {
      count_node(item, entry.line, depth + 1);
      if (item.IsMap()) add_map(item, fmt::format("{}.{}.", entry.key, index++), depth + 1);
      if (item.IsNull()) entry.values.emplace_back("null");
      add_items(item, entry, depth + 1);
    }
  }

  const Text& text_;
  std::vector<KeyEntry>& entries_;
  std::set<std::string> keys_;
  size_t nodes_ = 0;
};

/// Whether anything but comments follows a second document marker. Loading every document instead would
/// not end on some malformed input.
std::optional<size_t> second_document_line(const Text& text) {
  bool content = false;
  bool ended = false;
  for (LineReader lines(text); lines.next();) {
    const std::string_view line = trim(lines.line());
    if (line.starts_with('#') || line.starts_with('%')) continue;
    if (lines.line().starts_with("---") || lines.line().starts_with("..."))
      ended = content;
    else if (ended)
      return lines.number();
    else
      content = true;
  }
  return std::nullopt;
}

}  // namespace

KeyFile::KeyFile(Text text) : text_(std::move(text)) {
  // YAML forbids the tabs that editors indent with.
  std::string source;
  for (const char letter : text_.content) source += letter == '\t' ? "  " : std::string(1, letter);
  if (std::ranges::count_if(source, [](char letter) {
        return letter == ',' || letter == '\n' || letter == '[' || letter == '{';
      }) > 2 * static_cast<std::ptrdiff_t>(limits::kYamlNodes)) {
    text_.fail(0,
               fmt::format("the file has more than the limit of {} values. Shorten it.", limits::kYamlNodes));
  }
  if (const auto line = second_document_line(text_))
    text_.fail(*line, "a second document starts here. Keep one per file.");
  try {
    const YAML::Node root = YAML::Load(source);
    if (!root.IsMap()) text_.fail(0, "expected lines of 'key: value', and found none.");
    Flattener(text_, entries_).add_map(root, "", 0);
  } catch (const YAML::DeepRecursion& error) {
    text_.fail(
        error.mark.line + 1,
        fmt::format("the nesting is deeper than the limit of {} levels. Flatten it.", limits::kYamlDepth));
  } catch (const YAML::Exception& error) {
    text_.fail(error.mark.line + 1,
               fmt::format("cannot parse this ({}). Check the indentation, colons and brackets.", error.msg));
  }
}

const KeyEntry* KeyFile::find(std::string_view key) const {
  const auto found = std::ranges::find(entries_, key, &KeyEntry::key);
  return found == entries_.end() ? nullptr : &*found;
}

const KeyEntry& KeyFile::require(std::string_view key) const {
  const KeyEntry* entry = find(key);
  if (entry == nullptr) text_.fail(0, fmt::format("the key '{}' is missing. Add it.", key));
  return *entry;
}

std::string KeyFile::word(std::string_view key) const {
  const KeyEntry& entry = require(key);
  if (entry.is_list || entry.values.size() != 1) fail(entry, "needs a single value.");
  return entry.values[0];
}

std::vector<double> KeyFile::numbers(std::string_view key, size_t count) const {
  const KeyEntry& entry = require(key);
  if (entry.values.size() != count)
    fail(entry, fmt::format("has {} values. Give {}.", entry.values.size(), count));
  std::vector<double> result;
  for (const std::string& value : entry.values) {
    const auto parsed = parse_number(trim(value));
    if (!parsed || !(std::abs(*parsed) < 1e18))
      fail(entry, fmt::format("holds {}. Give a finite number.", quote(value)));
    result.push_back(*parsed);
  }
  return result;
}

double KeyFile::number(std::string_view key, std::optional<double> fallback) const {
  return fallback && find(key) == nullptr ? *fallback : numbers(key, 1)[0];
}

void KeyFile::check_format() const {
  if (find("format") == nullptr)
    text_.fail(0, fmt::format("the key 'format' is missing. Add 'format: {}'.", kFormat));
  const double format = number("format");
  if (format > kFormat) {
    fail(require("format"),
         fmt::format("says format {}, and Plumbline {} reads up to format {}. Use a newer release.", format,
                     version(), kFormat));
  }
  if (format != kFormat)
    fail(require("format"), fmt::format("is {}, which no release wrote. Use {}.", format, kFormat));
}

void KeyFile::fail(const KeyEntry& entry, std::string_view message) const {
  text_.fail(entry.line, fmt::format("{} {}", quote(entry.key), message));
}

std::string yaml_string(std::string_view text) {
  std::string result = "\"";
  for (const char letter : to_utf8(std::string(text))) {
    if (letter == '"' || letter == '\\') result += '\\';
    result += static_cast<unsigned char>(letter) < ' ' ? fmt::format("\\u{:04x}", int{letter})
                                                       : std::string(1, letter);
  }
  return result + '"';
}

std::string yaml_number(double value) {
  if (!std::isfinite(value)) return "null";
  std::string text = fmt::format("{}", value == 0 ? 0.0 : value);
  if (text.find('.') == std::string::npos && text.find('e') != std::string::npos)
    text.insert(text.find('e'), ".0");
  return text;
}

std::string version() { return PLUMBLINE_VERSION; }

}  // namespace plumbline
