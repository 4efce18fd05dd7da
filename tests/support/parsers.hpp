#pragma once

#include <string>

namespace plumbline {

/// Reads some bytes with the parser that has a folder of this name in tests/samples, and gives what it
/// understood as text. Throws InputError for bad input.
std::string parse_as(const std::string& parser, std::string bytes);

}  // namespace plumbline
