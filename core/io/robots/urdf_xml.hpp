#pragma once

#include <map>
#include <string>

#include "io/text/text.hpp"

namespace tinyxml2 {
class XMLDocument;
}

// What is read from a URDF's XML directly, since urdfdom does not tell.

namespace plumbline {

void parse_xml(const Text& text, tinyxml2::XMLDocument& document);
/// Checks the links' tree, which urdfdom does without line numbers or not at all, and gives the line of each
/// link and joint.
std::map<std::string, size_t> check_structure(const Text& text, const tinyxml2::XMLDocument& document);
/// Whether it has xacro's elements or expressions. Its namespace alone is often left after expansion.
bool is_xacro(const tinyxml2::XMLDocument& document);
/// Whether a name, mesh or plug-in speaks of wheels or a drive that moves sideways.
bool mentions_sideways_drive(const tinyxml2::XMLDocument& document);

}  // namespace plumbline
