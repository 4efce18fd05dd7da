#pragma once

#include <string>
#include <vector>

namespace plumbline {

/// Runs a program, without a shell, on the given input and returns its output. Throws if it fails.
std::string run_filter(std::vector<std::string> command, const std::string& input);

}  // namespace plumbline
