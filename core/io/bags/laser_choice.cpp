#include "laser_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/text.hpp"

namespace plumbline {
namespace {

[[noreturn]] void fail(const BagContents& contents, const std::string& message) {
  throw InputError(contents.bag->path().string() + ": " + message);
}

/// A name as the bag has it, from one that may lack its slash or repeat the bag's path.
std::string topic_name(const BagContents& contents, std::string name) {
  const std::string prefix = contents.bag->path().string() + ":";
  if (name.starts_with(prefix)) name.erase(0, prefix.size());
  return name.starts_with('/') ? name : "/" + name;
}

std::string options(std::string_view option, const std::vector<std::string>& values) {
  std::string text;
  for (const std::string& value : values) text += fmt::format("\n  {} {}", option, quote(value));
  return text;
}

Stream choose_scanner(const BagContents& contents, const std::string& asked) {
  if (contents.scanners.empty())
    fail(contents,
         "there are no sensor_msgs/LaserScan messages. `plumbline inspect` lists the bag's topics.");
  const std::string wanted = topic_name(contents, asked);
  std::vector<std::string> all;
  std::vector<std::string> fitting;
  const Stream* chosen = nullptr;
  for (const Stream& scanner : contents.scanners) {
    all.push_back(contents.spelling(scanner));
    if (!asked.empty() && wanted != scanner.topic && wanted != scanner.topic + ":" + scanner.moving_frame)
      continue;
    fitting.push_back(all.back());
    chosen = &scanner;
  }
  if (chosen == nullptr)
    fail(contents, fmt::format("there are no scans on {}.{} The choices are:{}", quote(wanted),
                               suggest(wanted, all), options("--scan", all)));
  if (fitting.size() > 1)
    fail(contents, "there are several scanners. Choose one:" + options("--scan", fitting));
  return *chosen;
}

/// A frame's name may hold a dot, so the dot that leaves two known frames is taken.
PoseChoice frames_in(const BagContents& contents, const std::string& pair) {
  const auto bare = [](const std::string& frame) { return frame.substr(frame.starts_with('/') ? 1 : 0); };
  std::optional<PoseChoice> first;
  for (size_t dot = pair.find('.'); dot != std::string::npos; dot = pair.find('.', dot + 1)) {
    PoseChoice choice{"", bare(pair.substr(0, dot)), bare(pair.substr(dot + 1))};
    if (contents.tree.connects(choice.fixed_frame, choice.moving_frame)) return choice;
    if (!first) first = std::move(choice);
  }
  if (!first) fail(contents, "--odometry needs two frames, as in /tf:odom.base_link.");
  return *first;
}

PoseChoice choose_odometry(const BagContents& contents, const Stream& scanner, const std::string& asked) {
  const std::vector<PoseChoice> choices = contents.odometry_choices(scanner.moving_frame);
  std::vector<std::string> names(choices.size());
  std::ranges::transform(choices, names.begin(), &PoseChoice::spelling);
  if (asked.empty()) {
    if (choices.empty())
      fail(
          contents,
          "there is no odometry: no topic of poses, and no transform that moves the scanner. Record /odom or "
          "/tf with the scans.");
    if (choices.size() > 1)
      fail(contents, "there are several sources of odometry. Choose one:" + options("--odometry", names));
    return choices.front();
  }
  const std::string wanted = topic_name(contents, asked);
  if (wanted == "/tf" || wanted.starts_with("/tf:"))
    return frames_in(contents, wanted.substr(std::min<size_t>(4, wanted.size())));
  for (const Stream& stream : contents.pose_topics) {
    if (stream.topic == wanted) return {stream.topic, stream.fixed_frame, stream.moving_frame};
    if (std::ranges::find(names, stream.topic) == names.end()) names.push_back(stream.topic);
  }
  fail(contents, fmt::format("there are no poses on {}.{}{}{}", quote(wanted), suggest(wanted, names),
                             names.empty() ? "" : " The choices are:", options("--odometry", names)));
}

}  // namespace

LaserChoice choose_laser(const BagContents& contents, const std::string& scan, const std::string& odometry) {
  const Stream scanner = choose_scanner(contents, scan);
  return {scanner, choose_odometry(contents, scanner, odometry)};
}

}  // namespace plumbline
