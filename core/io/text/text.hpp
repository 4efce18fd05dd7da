#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input_limits.hpp"

namespace plumbline {

/// A file's text as UTF-8 with LF line ends, and the name that messages call it by.
struct Text {
  std::string name;
  std::string content;

  /// Throws an InputError that names the file and, unless it is 0, the line.
  [[noreturn]] void fail(size_t line, std::string_view message) const;
};

std::string read_bytes(const std::filesystem::path& path, size_t max_bytes);
/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark and with any line ends.
Text decode_text(std::string name, std::string bytes);
Text read_text(const std::filesystem::path& path, size_t max_bytes = limits::kDataFileBytes);
/// Valid UTF-8 as it is; anything else read as Windows-1252.
std::string to_utf8(std::string bytes);

/// Walks the non-blank lines of a text.
class LineReader {
 public:
  explicit LineReader(const Text& text) : text_(&text) {}

  bool next();
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] size_t number() const { return number_; }
  /// Whether only blank space follows this line.
  [[nodiscard]] bool is_last() const;
  /// Whether the file stops without a line end, as an interrupted logger leaves it.
  [[nodiscard]] bool is_unterminated() const { return position_ > text_->content.size(); }

 private:
  const Text* text_;
  std::string_view line_;
  size_t position_ = 0;
  size_t number_ = 0;
};

std::string_view trim(std::string_view text);
std::string lowercase(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
/// Users' text in quotes, shortened and without control characters, for a message.
std::string quote(std::string_view text);
/// A word that a POSIX shell reads back as exactly this text.
std::string shell_word(const std::string& text);
/// " Did you mean 'x'?" for the candidate nearest to a word, or nothing without candidates.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace plumbline
