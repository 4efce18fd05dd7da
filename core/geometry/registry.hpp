#pragma once

#include <algorithm>
#include <list>
#include <string>
#include <vector>

#include "plumbline/error.hpp"

namespace plumbline {

/// Things with a `name`, in the order of their adding. Any thread may read it, so change it only while no
/// trial runs. An entry keeps its address until it is removed.
template <typename Entry>
class Registry {
 public:
  /// `kind` is what messages call an entry.
  Registry(std::string kind, std::list<Entry> entries)
      : kind_(std::move(kind)), entries_(std::move(entries)) {}

  void add(Entry entry) {
    if (find(entry.name) != nullptr)
      throw InputError("There is already a " + kind_ + " named '" + entry.name + "'. Choose another name.");
    entries_.push_back(std::move(entry));
  }
  void remove(std::string_view name) {
    entries_.remove_if([&](const Entry& entry) { return entry.name == name; });
  }

  [[nodiscard]] const Entry* find(std::string_view name) const {
    const auto found = std::ranges::find(entries_, name, &Entry::name);
    return found == entries_.end() ? nullptr : &*found;
  }
  /// Throws an InputError that lists the names.
  [[nodiscard]] const Entry& at(std::string_view name) const {
    if (const Entry* entry = find(name)) return *entry;
    std::string known;
    for (const Entry& entry : entries_) known += (known.empty() ? "" : ", ") + entry.name;
    throw InputError("There is no " + kind_ + " named '" + std::string(name) + "'. Choose one of: " + known +
                     ".");
  }
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> found;
    for (const Entry& entry : entries_) found.push_back(entry.name);
    return found;
  }
  [[nodiscard]] auto begin() const { return entries_.begin(); }
  [[nodiscard]] auto end() const { return entries_.end(); }

 private:
  std::string kind_;
  std::list<Entry> entries_;
};

}  // namespace plumbline
