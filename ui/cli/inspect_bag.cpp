#include "inspect_bag.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/scenario.hpp"
#include "io/bags/bag_laser_log.hpp"
#include "io/text/text.hpp"
#include "report/document.hpp"

namespace plumbline {
namespace {

/// Of each kind of command.
constexpr size_t kMostSuggestions = 4;
/// s. A bag of less was not recorded as things happened, and has no rates.
constexpr double kShortest = 0.001;

/// A name from the bag, safe for a terminal.
std::string shown(const std::string& name) {
  std::string text = to_utf8(name);
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, '?');
  return text;
}

/// Draws an edge and all below it. A frame with two parents stands under both, and its children once.
void draw_edge(const TfTree& tree, const TfEdge& edge, size_t depth, std::set<std::string>& drawn,
               std::string& text) {
  constexpr size_t kDeepestIndent = 40;
  const double span = 1e-9 * static_cast<double>(edge.last_logged_ns - edge.first_logged_ns);
  std::string note = edge.is_static ? "static" : fmt::format("{} on {}", edge.count, shown(edge.topic));
  if (!edge.is_static && span > 0)
    note += fmt::format(", {:.1f} Hz{}", static_cast<double>(edge.count - 1) / span,
                        edge.changes ? "" : ", constant");
  text += fmt::format("{:{}}{}  ({})\n", "", 2 * std::min(depth, kDeepestIndent), shown(edge.child), note);
  if (!drawn.insert(edge.child).second) return;
  for (const TfEdge& below : tree.edges())
    if (below.parent == edge.child && below.count > 0) draw_edge(tree, below, depth + 1, drawn, text);
}

std::string draw_tree(const TfTree& tree) {
  std::set<std::string> children;
  for (const TfEdge& edge : tree.edges())
    if (edge.count > 0) children.insert(edge.child);
  // The roots first. What is then left hangs in a loop.
  std::vector<std::string> frames = tree.frames();
  std::ranges::stable_partition(frames, [&](const std::string& frame) { return !children.contains(frame); });
  std::set<std::string> drawn;
  std::string text;
  for (const std::string& frame : frames) {
    if (!drawn.insert(frame).second) continue;
    text += "  " + shown(frame) + "\n";
    for (const TfEdge& edge : tree.edges())
      if (edge.parent == frame && edge.count > 0) draw_edge(tree, edge, 2, drawn, text);
  }
  return text;
}

/// Each is tried as far as the mapping. What stands in its way becomes a warning.
std::vector<std::string> slam_commands(const BagContents& contents, const std::string& path,
                                       std::vector<std::string>& warnings) {
  std::vector<std::string> commands;
  size_t tried = 0;
  for (const Stream& scanner : contents.scanners) {
    const std::vector<PoseChoice> choices = contents.odometry_choices(scanner.moving_frame);
    for (const PoseChoice& odometry : choices) {
      if (++tried > kMostSuggestions) return commands;
      try {
        read_laser_log(contents, {scanner, odometry}, {.with_ranges = false});
        commands.push_back(fmt::format(
            "plumbline slam {}{}{} --out map", shell_word(path),
            contents.scanners.size() > 1 ? " --scan " + shell_word(contents.spelling(scanner)) : "",
            choices.size() > 1 ? " --odometry " + shell_word(odometry.spelling()) : ""));
      } catch (const InputError& error) {
        warnings.emplace_back(error.what());
      }
    }
  }
  return commands;
}

std::vector<std::string> commands_for(const BagContents& contents, const std::string& path,
                                      std::vector<std::string>& warnings) {
  const auto source = [&](const PoseChoice& choice) { return shell_word(path + ":" + choice.spelling()); };
  std::vector<std::string> commands = slam_commands(contents, path, warnings);
  if (const auto pair = contents.calibration_choice())
    commands.push_back(
        fmt::format("plumbline calibrate --robot {} --device {}", source(pair->first), source(pair->second)));

  std::vector<Stream> streams = contents.pose_topics;
  std::ranges::stable_partition(streams, &Stream::moves);
  streams.resize(std::min(streams.size(), kMostSuggestions));
  for (const Stream& stream : streams)
    commands.push_back(fmt::format("plumbline inspect {} --out poses.tum", source({stream.topic})));
  const auto& edges = contents.tree.edges();
  const auto busiest = std::ranges::max_element(
      edges, {}, [](const TfEdge& edge) { return edge.changes && !edge.is_static ? edge.count : 0; });
  if (busiest != edges.end() && busiest->changes && !busiest->is_static)
    commands.push_back(fmt::format(
        "plumbline inspect {} --out poses.tum",
        shell_word(fmt::format("{}:{}:{}.{}", path, busiest->topic, busiest->parent, busiest->child))));
  return commands;
}

}  // namespace

Inspection inspect_bag(const std::string& path) {
  const std::unique_ptr<Bag> bag = open_bag(path);
  const BagContents contents(*bag);
  std::vector<std::string> warnings = contents.tree.warnings();
  const std::vector<std::string> commands = commands_for(contents, path, warnings);
  warnings.insert(warnings.begin(), bag->warnings().begin(), bag->warnings().end());

  std::vector<Topic> sorted = bag->topics();
  std::ranges::stable_sort(sorted, {}, &Topic::name);
  Table table{.columns = {"topic", "type", "messages", "mean Hz"}};
  Json topics = Json::array();
  std::uint64_t total = 0;
  for (const Topic& topic : sorted) {
    const bool has_rate = topic.count > 1 && bag->duration() > kShortest;
    const double rate = has_rate ? static_cast<double>(topic.count - 1) / bag->duration() : 0;
    table.rows.push_back({shown(topic.name), shown(topic.type), std::to_string(topic.count),
                          has_rate ? fmt::format("{:.{}f}", rate, rate < 1 ? 2 : 1) : "-"});
    topics.push_back({{"name", to_utf8(topic.name)},
                      {"type", to_utf8(topic.type)},
                      {"count", topic.count},
                      {"rate_hz", has_rate ? Json(rate) : Json()}});
    total += topic.count;
  }
  Json edges = Json::array();
  for (const TfEdge& edge : contents.tree.edges())
    edges.push_back({{"parent", to_utf8(edge.parent)},
                     {"child", to_utf8(edge.child)},
                     {"topic", to_utf8(edge.topic)},
                     {"static", edge.is_static},
                     {"count", edge.count}});

  std::string text = fmt::format("A bag of {} messages over {:.3f} s.\n", total, bag->duration());
  if (!sorted.empty()) text += "\n" + table.to_text();
  if (!contents.tree.frames().empty()) text += "\nThe tf tree:\n" + draw_tree(contents.tree);
  text += commands.empty() ? "\nIt has no poses, moving transforms or scans with odometry.\n"
                           : "\nCommands that fit:\n";
  for (const std::string& command : commands) text += "  " + shown(command) + "\n";
  return {"bag",
          text,
          {{"topics", topics}, {"duration_s", bag->duration()}, {"tf", edges}, {"commands", commands}},
          warnings};
}

}  // namespace plumbline
