#include "topic_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/text/text.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

constexpr size_t kMostListed = 30;  ///< Lines that fit on a screen.

std::string listed(const Bag& bag, const char* what, const std::vector<std::string>& choices) {
  if (choices.empty()) return fmt::format("It holds no {}; 'plumbline inspect' lists what it holds.", what);
  std::string list = fmt::format("For {}, give one of:", what);
  for (size_t i = 0; i < std::min(choices.size(), kMostListed); ++i)
    list += "\n  " + source_name(bag, choices[i]);
  if (choices.size() > kMostListed) list += fmt::format("\n  and {} more", choices.size() - kMostListed);
  return list;
}

}  // namespace

std::string topic_name(std::string_view name) {
  return fmt::format("/{}", name.substr(std::min(name.find_first_not_of('/'), name.size())));
}

std::string source_name(const Bag& bag, const std::string& topic) {
  std::string shown = to_utf8(topic);
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  return bag.path().string() + ":" + shown;
}

std::vector<std::string> topics_of_kind(const Bag& bag, MessageKind kind) {
  std::set<std::string> names;
  for (const Topic& topic : bag.topics()) {
    if (topic.count > 0 && kind_of(topic) == kind) names.insert(topic.name);
  }
  return {names.begin(), names.end()};
}

std::vector<size_t> find_topic(const Bag& bag, const std::string& name, MessageKind kind, const char* what,
                               const std::vector<std::string>& choices, std::vector<std::string>& warnings) {
  std::vector<size_t> places;
  std::vector<std::string> others;
  for (size_t i = 0; i < bag.topics().size(); ++i) {
    const Topic& topic = bag.topics()[i];
    if (topic.name != name) continue;
    if (kind_of(topic) == kind)
      places.push_back(i);
    else
      others.push_back(quote(topic.type) + (topic.encoding == MessageEncoding::kOther
                                                ? " in neither CDR nor ROS 1's encoding"
                                                : ""));
  }
  if (places.empty()) {
    throw InputError(fmt::format(
        "{}: {} {}", bag.path().string(),
        others.empty()
            ? fmt::format("there is no topic {}.{}", quote(name), suggest(name, choices))
            : fmt::format("the topic {} holds {}, not {}.", quote(name), fmt::join(others, " and "), what),
        listed(bag, what, choices)));
  }
  if (!others.empty()) {
    warnings.push_back(fmt::format("{}: passed over the messages of type {} on the same topic.",
                                   source_name(bag, name), fmt::join(others, " and ")));
  }
  return places;
}

std::string only_choice(const Bag& bag, const char* what, const std::vector<std::string>& choices) {
  if (choices.size() == 1) return choices[0];
  throw InputError(fmt::format("{}: {} {}", bag.path().string(),
                               choices.empty() ? "this bag cannot be used here." : "name the part to read.",
                               listed(bag, what, choices)));
}

void add_bag_warnings(const Bag& bag, std::vector<std::string>& warnings) {
  warnings.insert(warnings.begin(), bag.warnings().begin(), bag.warnings().end());
  std::set<std::string> seen;
  std::erase_if(warnings, [&](const std::string& warning) { return !seen.insert(warning).second; });
}

}  // namespace plumbline
