#include "bag.hpp"

#include <algorithm>

namespace plumbline {

size_t Bag::add_topic(std::string name, std::string type, MessageEncoding encoding) {
  name = "/" + name.substr(std::min(name.find_first_not_of('/'), name.size()));
  if (const size_t middle = type.find("/msg/"); middle != std::string::npos) type.erase(middle, 4);
  const auto known = std::ranges::find_if(topics_, [&](const Topic& topic) {
    return topic.name == name && topic.type == type && topic.encoding == encoding;
  });
  if (known != topics_.end()) return known - topics_.begin();
  topics_.push_back({std::move(name), std::move(type), encoding});
  return topics_.size() - 1;
}

void Bag::warn(const std::string& warning) {
  if (std::ranges::find(warnings_, warning) == warnings_.end()) warnings_.push_back(warning);
}

}  // namespace plumbline
