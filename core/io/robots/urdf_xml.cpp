#include "urdf_xml.hpp"

#include <fmt/format.h>
#include <tinyxml2.h>

#include <algorithm>
#include <initializer_list>
#include <vector>

namespace plumbline {
namespace {

/// Whether any element's name or attribute's value below a node holds one of these lower-case pieces.
bool mentions(const tinyxml2::XMLNode& node, std::initializer_list<std::string_view> pieces) {
  const auto matches = [&](const char* text) {
    const std::string lower = lowercase(text);
    return std::ranges::any_of(
        pieces, [&](std::string_view piece) { return lower.find(piece) != std::string::npos; });
  };
  for (const auto* element = node.FirstChildElement(); element != nullptr;
       element = element->NextSiblingElement()) {
    if (matches(element->Name()) || mentions(*element, pieces)) return true;
    for (const auto* attribute = element->FirstAttribute(); attribute != nullptr;
         attribute = attribute->Next()) {
      if (!std::string_view(attribute->Name()).starts_with("xmlns") && matches(attribute->Value()))
        return true;
    }
  }
  return false;
}

}  // namespace

void parse_xml(const Text& text, tinyxml2::XMLDocument& document) {
  if (document.Parse(text.content.c_str()) != tinyxml2::XML_SUCCESS) {
    text.fail(document.ErrorLineNum(),
              fmt::format("malformed XML ({}). Check the tags and quotes here.", document.ErrorName()));
  }
}

std::map<std::string, size_t> check_structure(const Text& text, const tinyxml2::XMLDocument& document) {
  const tinyxml2::XMLElement* robot = document.FirstChildElement("robot");
  if (robot == nullptr)
    text.fail(0, "there is no <robot> element. Give a URDF file, with any xacro expanded.");
  std::map<std::string, size_t> lines;
  std::vector<std::string> links;
  for (const auto* link = robot->FirstChildElement("link"); link != nullptr;
       link = link->NextSiblingElement("link")) {
    if (const char* name = link->Attribute("name"))
      lines.emplace(links.emplace_back(name), link->GetLineNum());
    if (links.size() > limits::kLinks)
      text.fail(link->GetLineNum(), "the robot has more than the limit of 1000 links.");
  }
  std::map<std::string, std::string> parents;
  for (const auto* joint = robot->FirstChildElement("joint"); joint != nullptr;
       joint = joint->NextSiblingElement("joint")) {
    const auto end_of = [&](const char* role) {
      const auto* end = joint->FirstChildElement(role);
      std::string name = end != nullptr && end->Attribute("link") != nullptr ? end->Attribute("link") : "";
      if (std::ranges::find(links, name) != links.end()) return name;
      text.fail(joint->GetLineNum(),
                fmt::format("the joint's {} {} is not a link.{}", role, quote(name), suggest(name, links)));
    };
    const std::string child = end_of("child");
    std::string ancestor = end_of("parent");
    const bool adopted = parents.emplace(child, ancestor).second;
    while (adopted && ancestor != child && parents.contains(ancestor)) ancestor = parents[ancestor];
    if (!adopted || ancestor == child)
      text.fail(joint->GetLineNum(), "this joint closes a loop. The links must form a tree.");
    if (const char* name = joint->Attribute("name")) lines[name] = joint->GetLineNum();
  }
  return lines;
}

bool is_xacro(const tinyxml2::XMLDocument& document) {
  return mentions(document, {"xacro:", "${", "$(arg "});
}

bool mentions_sideways_drive(const tinyxml2::XMLDocument& document) {
  return mentions(document, {"mecanum", "swedish", "omniwheel", "omni_wheel", "omni-wheel", "omni_drive",
                             "planar_move", "force_based_move"});
}

}  // namespace plumbline
