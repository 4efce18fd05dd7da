#include "mocap_export.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/rotation.hpp"
#include "io/text/numbers.hpp"

namespace plumbline {
namespace {

constexpr size_t kMostHeaderLines = 12;

/// Reads the lines of an export as fields.
struct Sheet {
  LineReader lines;
  char separator = ',';

  Words fields() const {
    std::vector<std::string_view> parts;
    split_fields(lines.line(), separator, parts);
    return {parts.begin(), parts.end()};
  }

  /// The rows from here to the one that names the columns, which starts with "Frame". Empty if there is none.
  std::vector<Words> headers() {
    std::vector<Words> rows;
    while (rows.size() < kMostHeaderLines && lines.next()) {
      const size_t after = lines.line().find_first_of(",;\t");
      if (after != std::string_view::npos) separator = lines.line()[after];
      rows.push_back(fields());
      if (rows.back()[0] == "Frame" && rows.back().size() > 2) return rows;
    }
    return {};
  }

  /// The rows of numbers that follow, padded where a body was hidden. With a rate, the first column is a
  /// frame.
  Text data(const Text& text, size_t width, std::optional<double> rate) {
    Text rows{text.name, ""};
    std::vector<std::string_view> parts;
    for (size_t line = 1; lines.next();) {
      split_fields(lines.line(), separator, parts);
      if (std::ranges::all_of(parts, &std::string_view::empty)) continue;
      const auto frame = parse_number(parts[0]);
      if (!frame && rate && std::ranges::all_of(parts.begin() + 1, parts.end(), &std::string_view::empty))
        break;  // The title of the next section.
      for (; line < lines.number(); ++line) rows.content += '\n';
      const std::string seconds = frame && rate ? fmt::format("{:.9f}", (*frame - 1) / *rate) : "";
      if (!seconds.empty()) parts[0] = seconds;
      if (!lines.is_unterminated() || parts.size() > width) parts.resize(width);
      std::ranges::replace(parts, std::string_view(), std::string_view("nan"));
      rows.content += fmt::format("{}", fmt::join(parts, ";"));
    }
    if (!lines.is_unterminated()) rows.content += '\n';
    return rows;
  }
};

std::string cell(const Words& row, size_t column) { return column < row.size() ? row[column] : ""; }

/// The columns of one body, by axis.
struct Body {
  std::string name;
  std::vector<int> position = std::vector<int>(3, -1);
  std::vector<int> rotation = std::vector<int>(4, -1);

  void add(bool rotates, const std::string& axis, size_t column) {
    const size_t index = axis.size() == 1 ? std::string_view("XYZW").find(axis[0]) : std::string_view::npos;
    std::vector<int>& columns = rotates ? rotation : position;
    if (index < columns.size() && columns[index] < 0) columns[index] = static_cast<int>(column);
  }
  [[nodiscard]] bool has_pose() const {
    return std::min({std::ranges::min(position), rotation[0], rotation[1], rotation[2]}) >= 0;
  }
  /// With a quaternion if it has one; else with turns about these axes, or without any, a rotation vector.
  [[nodiscard]] PoseLayout layout(int stamp, double metres, const std::string& axes, double radians) const {
    PoseLayout layout{.named = {.stamp = stamp,
                                .time_unit = TimeUnit::kSeconds,
                                .position = position,
                                .metres_per_unit = metres}};
    if (rotation[3] >= 0) {
      layout.rotation = rotation;
      return layout;
    }
    layout.form = axes.empty() ? RotationForm::kVector : RotationForm::kAngles;
    layout.axes = axes;
    layout.radians_per_unit = radians;
    for (const char axis : axes.empty() ? "xyz" : axes) layout.rotation.push_back(rotation[axis - 'x']);
    return layout;
  }
};

/// An order such as "xyz" among some words, or "".
std::string order_in(const Words& words) {
  const auto found = std::ranges::find_if(words, [](const std::string& word) {
    return std::ranges::is_permutation(word, std::string_view("xyz"));
  });
  return found == words.end() ? "" : *found;
}

/// Keeps the bodies that have poses, and says why there may be several readings.
std::string keep_posed(const Text& text, std::vector<Body>& bodies) {
  std::erase_if(bodies, [](const Body& body) { return !body.has_pose(); });
  if (bodies.empty())
    text.fail(0,
              "the export has no rigid body with a position and a rotation. Export rigid bodies, not only "
              "markers.");
  Words names;
  for (const Body& body : bodies) names.push_back(quote(body.name));
  if (bodies.size() > 1) return fmt::format("it holds the bodies {}", fmt::join(names, ", "));
  return "it does not say whether its angles are helical or Euler's";
}

std::optional<MocapExport> parse_motive(const Text& text) {
  Sheet sheet{LineReader(text)};
  const std::vector<Words> headers = sheet.headers();
  if (headers.size() < 3) return std::nullopt;
  const auto setting = [&](const char* key) {
    return words_of(cell(headers[0], std::ranges::find(headers[0], key) - headers[0].begin() + 1));
  };
  const Words& axes = headers.back();
  const Words& parts = headers[headers.size() - 2];
  const auto names = std::ranges::find_if(
      headers, [](const Words& row) { return row[0] == "Name" || cell(row, 1) == "Name"; });
  std::vector<Body> bodies;
  for (size_t i = 2; i < axes.size(); ++i) {
    const std::string part = cell(parts, i);
    const std::string name = names == headers.end() ? "" : cell(*names, i);
    if (bodies.empty() || bodies.back().name != name || bodies.back().has_pose()) bodies.push_back({name});
    if (part == "Rotation" || part == "Position") bodies.back().add(part == "Rotation", axes[i], i);
  }
  MocapExport result{.doubt = keep_posed(text, bodies)};
  const std::string order = order_in(setting("Rotation Type"));
  for (const Body& body : bodies) {
    result.layouts.push_back(body.layout(1, length_unit_of(setting("Length Units")).value_or(1),
                                         order.empty() ? "xyz" : order, kDegree));
  }
  result.rows = sheet.data(text, axes.size(), std::nullopt);
  return result;
}

/// A section is its title, its rate, the bodies' names, the columns' names and their units.
std::optional<MocapExport> parse_vicon(const Text& text, const LineReader& title) {
  Sheet sheet{title};
  const std::vector<Words> headers = sheet.headers();
  if (headers.size() != 3 || !sheet.lines.next()) return std::nullopt;
  const double rate = parse_number(headers[0][0]).value_or(0);
  if (!(rate > 0)) text.fail(title.number() + 1, "expected the frames per second. Export the file again.");
  const Words units = sheet.fields();
  const Words& columns = headers[2];
  std::vector<Body> bodies(1);
  for (size_t i = 2; i < columns.size(); ++i) {
    if (!cell(headers[1], i).empty() && (bodies.back().name.empty() || bodies.back().has_pose()))
      bodies.push_back({headers[1][i]});
    if (columns[i].starts_with('R') || columns[i].starts_with('T'))
      bodies.back().add(columns[i][0] == 'R', columns[i].substr(1), i);
  }
  MocapExport result{.doubt = keep_posed(text, bodies)};
  for (const Body& body : bodies) {
    const double metres = length_unit_of(words_of(cell(units, body.position[0]))).value_or(1e-3);
    const double radians = angle_unit_of(words_of(cell(units, body.rotation[0]))).value_or(1);
    const Words label = words_of(body.name);
    const bool is_euler = has_any(label, {"euler", "eulerxyz"});
    const std::string order = is_euler && !order_in(label).empty() ? order_in(label) : "xyz";
    if (!is_euler || body.rotation[3] >= 0) result.layouts.push_back(body.layout(0, metres, "", radians));
    if (body.rotation[3] < 0 && !has_any(label, {"helical"}))
      result.layouts.push_back(body.layout(0, metres, order, radians));
  }
  result.rows = sheet.data(text, columns.size(), rate);
  return result;
}

/// A line's only field, or its first.
std::string_view title_of(std::string_view line) { return trim(line.substr(0, line.find_first_of(",;\t"))); }

}  // namespace

std::optional<MocapExport> parse_mocap_export(const Text& text) {
  LineReader lines(text);
  if (!lines.next()) return std::nullopt;
  if (title_of(lines.line()) == "Format Version") return parse_motive(text);
  const auto is_title = [&](std::initializer_list<std::string_view> titles) {
    return std::ranges::count(titles, title_of(lines.line())) > 0;
  };
  if (!is_title({"Objects", "Segments", "Devices", "Events", "Joints", "Model Outputs", "Trajectories"}))
    return std::nullopt;
  while (!is_title({"Objects", "Segments"})) {
    if (!lines.next()) return std::nullopt;
  }
  return parse_vicon(text, lines);
}

}  // namespace plumbline
