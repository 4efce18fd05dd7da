#pragma once

#include <string>
#include <vector>

namespace plumbline {

/// All that a bag gives, with its messages decoded.
struct BagText {
  std::vector<std::string> messages;  ///< A line for each, in the order of storage.
  std::vector<std::string> warnings;
  size_t counted = 0;  ///< The sum of the topics' counts.
};

/// Reads these bytes as a bag's file, which has no extension. Throws InputError for bad input.
BagText bag_text(const std::string& bytes);
/// The files that this metadata.yaml picks from a folder of two, a line for each.
std::string listed_parts(const std::string& metadata);

}  // namespace plumbline
