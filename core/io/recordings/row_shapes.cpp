#include "row_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/numbers.hpp"
#include "pose_layout.hpp"

namespace plumbline {
namespace {

constexpr size_t kDeepest = 8;       ///< Brackets within brackets that are told apart.
constexpr size_t kTailBytes = 4096;  ///< The end of a text that shows whether it is a list.
constexpr size_t kFirstLines = 30;   ///< A file's first matrix starts within these.

class RowWriter {
 public:
  explicit RowWriter(const Text& source) : text_{source.name, ""} {}

  void add(std::string_view field, size_t line) {
    if (is_open_) {
      text_.content += ' ';
    } else {
      for (; line_ < line; ++line_) text_.content += '\n';
    }
    text_.content += field;
    is_open_ = true;
  }
  void end_row() {
    if (!is_open_) return;
    text_.content += '\n';
    ++line_;
    is_open_ = false;
  }
  Text finish() {
    end_row();
    return std::move(text_);
  }

 private:
  Text text_;
  size_t line_ = 1;
  bool is_open_ = false;
};

bool opens(char letter) { return letter == '[' || letter == '('; }
bool closes(char letter) { return letter == ']' || letter == ')'; }

/// Whether a bracket opens on something other than a word, such as the unit in a header.
bool opens_list(std::string_view line) {
  for (size_t at = 0; at < line.size(); ++at) {
    if (!opens(line[at])) continue;
    const std::string_view rest = trim(line.substr(at + 1));
    if (rest.starts_with("-]") || rest.starts_with("-)")) continue;
    if (rest.empty() || std::string_view("+-.0123456789[('\"").find(rest[0]) != std::string_view::npos ||
        rest.starts_with("nan") || rest.starts_with("array"))
      return true;
  }
  return false;
}

/// Whether one of the last two lines closes a bracket, as the last may be cut short, and a list opens nearby.
bool ends_as_list(std::string_view content) {
  const std::string_view tail = trim(content.substr(content.size() - std::min(content.size(), kTailBytes)));
  Words lines = split(tail, '\n');
  std::erase_if(lines, [](const std::string& line) { return is_comment(line) || trim(line).empty(); });
  const auto is_closed = [](const std::string& line) {
    const size_t last = line.find_last_not_of(" \t,;");
    return last != std::string::npos && closes(line[last]);
  };
  return std::any_of(lines.end() - std::min<std::ptrdiff_t>(2, std::ssize(lines)), lines.end(), is_closed) &&
         std::ranges::any_of(lines, opens_list);
}

/// How many brackets enclose the whole list of rows.
size_t outer_depth(const Text& text) {
  std::array<size_t, kDeepest> groups{};
  size_t depth = 0;
  for (LineReader lines(text); lines.next();) {
    if (is_comment(lines.line()) || (depth == 0 && !opens_list(lines.line()))) continue;
    for (const char letter : lines.line()) {
      if (opens(letter)) ++groups[std::min(depth++, kDeepest - 1)];
      if (closes(letter) && depth > 0) --depth;
    }
  }
  size_t outer = 0;
  while (outer + 1 < kDeepest && groups[outer] == 1 && groups[outer + 1] > 0) ++outer;
  return outer;
}

/// The line's fields, if they are all numbers or dates.
std::vector<std::string_view> numbers_in(std::string_view line) {
  std::vector<std::string_view> fields;
  if (!is_comment(line)) split_fields(line, detect_separator(line), fields);
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  if (!std::ranges::all_of(fields, [](auto field) { return parse_stamp(field).has_value(); })) fields.clear();
  return fields;
}

/// The lines that each matrix takes, or 0 if the text does not start with one.
size_t matrix_height(const Text& text) {
  Eigen::Matrix4d matrix = Eigen::Matrix4d::Zero();
  int row = 0;
  for (LineReader lines(text); row < 4 && lines.next() && lines.number() < kFirstLines;) {
    const auto fields = numbers_in(lines.line());
    if (fields.size() > 4) return 0;
    if (fields.size() < 4) {
      if (row > 0) break;
      continue;
    }
    for (int column = 0; column < 4; ++column)
      matrix(row, column) = parse_number(fields[column]).value_or(NAN);
    ++row;
  }
  if (row < 3 || !is_rotation(matrix.topLeftCorner<3, 3>())) return 0;
  const bool starts_another =
      std::abs(matrix.row(3).head<3>().norm() - 1) < kQuaternionSlack && matrix(3, 3) != 1;
  return row == 3 || starts_another ? 3 : 4;
}

/// Whether a lone number stands above the matrix after the one that starts at this line, if there is one.
bool second_is_stamped(LineReader lines, size_t height) {
  for (size_t rows = 1; lines.next();) {
    const size_t count = numbers_in(lines.line()).size();
    if (count == 1) return true;
    if (count == 4 && ++rows > height) return false;
  }
  return true;
}

}  // namespace

std::optional<Text> without_brackets(const Text& text) {
  if (!ends_as_list(text.content)) return std::nullopt;
  const size_t outer = outer_depth(text);
  RowWriter rows(text);
  size_t depth = 0;
  for (LineReader lines(text); lines.next();) {
    const std::string_view line = lines.line();
    if (depth == 0 && (is_comment(line) || !opens_list(line))) {
      rows.add(line, lines.number());
      rows.end_row();
      continue;
    }
    for (size_t start = 0; start < line.size() && line[start] != '#';) {
      const size_t end = std::min(line.find_first_of(" \t,;[]()", start), line.size());
      const char next = end < line.size() ? line[end] : ' ';
      const std::string_view word = line.substr(start, end - start);
      const bool is_syntax = (opens(next) && !parse_number(word)) || word.find('=') != std::string_view::npos;
      const bool is_cut = depth > 0 && end == line.size() && lines.is_last();
      if (!word.empty() && !is_syntax && !is_cut && (outer == 0 || depth > outer))
        rows.add(word.ends_with(':') ? word.substr(0, word.size() - 1) : word, lines.number());
      if (opens(next)) ++depth;
      if (closes(next) && depth > 0) {
        --depth;
        if (depth == outer && outer > 0) rows.end_row();
      }
      start = end + 1;
    }
    if (depth == 0) rows.end_row();
  }
  return rows.finish();
}

std::optional<Text> with_matrices_joined(const Text& text) {
  const size_t height = matrix_height(text);
  if (height == 0) return std::nullopt;
  RowWriter rows(text);
  std::string_view stamp;
  bool is_stamped = false;
  size_t row = 0;
  size_t matrices = 0;
  for (LineReader lines(text); lines.next();) {
    if (is_comment(lines.line())) continue;
    const auto fields = numbers_in(lines.line());
    if (fields.size() != 4) {
      if (row > 0 && !lines.is_last())
        text.fail(
            lines.number(),
            fmt::format("expected four numbers, as row {} of a matrix. Mend or delete the matrix.", row + 1));
      if (fields.size() == 1) stamp = fields[0];
      continue;
    }
    if (row == 0) {
      // A number above the first matrix alone is a count.
      if (matrices++ == 0) is_stamped = !stamp.empty() && second_is_stamped(lines, height);
      if (is_stamped && stamp.empty())
        text.fail(lines.number(), "this matrix has no stamp above it, though the first has. Add one.");
      if (is_stamped) rows.add(stamp, lines.number());
      stamp = {};
    }
    for (const std::string_view field : fields) rows.add(field, lines.number());
    row = (row + 1) % height;
    if (row == 0) rows.end_row();
  }
  return rows.finish();
}

}  // namespace plumbline
