#pragma once

#include "messages.hpp"

// Finding the topic that a user means, and saying what there is when that fails.

namespace plumbline {

/// The name with one leading slash.
std::string topic_name(std::string_view name);
/// The names, each once, of the topics of this kind that have messages.
std::vector<std::string> topics_of_kind(const Bag& bag, MessageKind kind);
/// The places of a name's topics of this kind. Warns of other types under the name, and fails if there are
/// only those. `what` is the kind in a word, such as "poses", and `choices` are the names to offer.
std::vector<size_t> find_topic(const Bag& bag, const std::string& name, MessageKind kind, const char* what,
                               const std::vector<std::string>& choices, std::vector<std::string>& warnings);
/// The one choice; else an error that lists them.
std::string only_choice(const Bag& bag, const char* what, const std::vector<std::string>& choices);

/// BAG:/topic, as messages call it.
std::string source_name(const Bag& bag, const std::string& topic);
/// Puts the bag's warnings first, and keeps each once.
void add_bag_warnings(const Bag& bag, std::vector<std::string>& warnings);

}  // namespace plumbline
