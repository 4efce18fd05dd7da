#include <cstdint>
#include <cstdlib>

#include "plumbline/error.hpp"
#include "support/parsers.hpp"

/// Fuzzes the parser that PLUMBLINE_PARSER names. An InputError is the right answer to bad input; any other
/// end is a fault.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  static const char* const parser = std::getenv("PLUMBLINE_PARSER");
  try {
    plumbline::parse_as(parser == nullptr ? "" : parser, std::string(data, data + size));
  } catch (const plumbline::InputError&) {
    return 0;
  }
  return 0;
}
