#include "json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

#include "text.hpp"

namespace plumbline {
namespace {

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

void simplify(Json& json) {
  if (json.is_structured()) {
    for (Json& member : json) simplify(member);
  } else if (json.is_string()) {
    json = to_utf8(json.get<std::string>());
  } else if (json.is_number_float()) {
    const auto number = json.get<double>();
    if (std::abs(number) < 1e15 && number == std::trunc(number)) json = static_cast<std::int64_t>(number);
  }
}

}  // namespace

std::string json_indented(const Json& json) { return dump(json, 2); }

std::string json_line(Json json) {
  simplify(json);
  return dump(json, -1);
}

std::string json_rows(Json json) {
  simplify(json);
  std::istringstream indented(json_indented(json));
  std::string text;
  bool after_number = false;
  for (std::string line; std::getline(indented, line);) {
    // A key or a string starts with a quote, so a line that starts otherwise is an item or a bracket.
    const std::string_view item = trim(line);
    const bool number = item.find_first_of("\"[]{}") != 0;
    if (number && after_number) text += ' ';
    if (!number && !after_number && !text.empty()) text += '\n';
    text += number || after_number ? item : std::string_view(line);
    after_number = number;
  }
  return text + '\n';
}

}  // namespace plumbline
