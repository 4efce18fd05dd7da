#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

// JSON as text that ends with a line end. Numbers that are not finite become null. Only the files that build
// a Json include <nlohmann/json.hpp>, which is slow to compile.

namespace plumbline {

/// Keeps its keys in the order they were given.
using Json = nlohmann::ordered_json;

/// One value on each line. Bytes that are not UTF-8 become U+FFFD.
std::string json_indented(const Json& json);
/// All on one line. Whole numbers have no fraction, and text that is not UTF-8 is read as Windows-1252.
std::string json_line(Json json);
/// The values of json_line, indented for people, with each list of numbers on one line.
std::string json_rows(Json json);

}  // namespace plumbline
