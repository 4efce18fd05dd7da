#include "text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstring>
#include <fstream>
#include <numeric>

#include "plumbline/error.hpp"

namespace plumbline {
namespace {

constexpr std::string_view kBlank = " \t\n\r\f\v";

/// Letters to insert, delete, replace or swap with a neighbour.
size_t edit_distance(std::string_view first, std::string_view second) {
  std::vector<std::vector<size_t>> cost(first.size() + 1, std::vector<size_t>(second.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (size_t i = 1; i <= first.size(); ++i) {
    cost[i][0] = i;
    for (size_t j = 1; j <= second.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j - 1] + (first[i - 1] == second[j - 1] ? 0 : 1), cost[i - 1][j] + 1,
                             cost[i][j - 1] + 1});
      if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

}  // namespace

void Text::fail(size_t line, std::string_view message) const {
  throw InputError(line == 0 ? fmt::format("{}: {}", name, message)
                             : fmt::format("{}:{}: {}", name, line, message));
}

std::string read_bytes(const std::filesystem::path& path, size_t max_bytes) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    throw InputError(fmt::format("{}: this is a folder. Name a file.", path.string()));
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) {
    throw InputError(
        fmt::format("{}: cannot open the file ({}). Check the path.", path.string(), std::strerror(errno)));
  }
  const auto refuse_past_limit = [&](size_t size) {
    if (size <= max_bytes) return;
    throw InputError(fmt::format("{}: the file is larger than the limit of {} MiB. Use a part of it.",
                                 path.string(), max_bytes >> 20));
  };
  std::string bytes;
  if (const size_t size = std::filesystem::file_size(path, error); !error) {
    refuse_past_limit(size);
    bytes.reserve(size);
  }
  // Read in blocks, since a pipe has no size.
  std::array<char, 1 << 16> block{};
  while (stream.read(block.data(), block.size()) || stream.gcount() > 0) {
    refuse_past_limit(bytes.size() + stream.gcount());
    bytes.append(block.data(), stream.gcount());
  }
  return bytes;
}

Text read_text(const std::filesystem::path& path, size_t max_bytes) {
  return decode_text(path.string(), read_bytes(path, max_bytes));
}

bool LineReader::next() {
  const std::string_view content = text_->content;
  while (position_ < content.size()) {
    const size_t end = std::min(content.find('\n', position_), content.size());
    line_ = content.substr(position_, end - position_);
    position_ = end + 1;
    ++number_;
    if (line_.size() > limits::kLineBytes) {
      text_->fail(number_, "the line is longer than the limit of 1 MiB. Write one row per line.");
    }
    if (!trim(line_).empty()) return true;
  }
  return false;
}

bool LineReader::is_last() const {
  return text_->content.find_first_not_of(kBlank, position_) == std::string::npos;
}

std::string_view trim(std::string_view text) {
  const auto is_blank = [](char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

std::string shell_word(const std::string& text) {
  const auto is_safe = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || std::string_view("_-./=,:+").find(letter) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_safe)) return text;
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

std::string quote(std::string_view text) {
  size_t length = std::min<size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates) {
  if (candidates.empty()) return "";
  const std::string wanted = lowercase(word.substr(0, 100));
  const auto distance = [&](const std::string& candidate) {
    const std::string name = lowercase(candidate.substr(0, 100));
    // A key typed without its section is nearly right.
    const std::string_view leaf = std::string_view(name).substr(name.rfind('.') + 1);
    return std::min(edit_distance(wanted, name), edit_distance(wanted, leaf) + 1);
  };
  return fmt::format(" Did you mean {}?", quote(*std::ranges::min_element(candidates, {}, distance)));
}

}  // namespace plumbline
