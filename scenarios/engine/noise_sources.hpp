#pragma once

#include "plumbline/error.hpp"
#include "plumbline/simulator.hpp"
#include "schema.hpp"

// The noise keys in groups that an error budget switches on one at a time.

namespace plumbline {

/// "all", then each group's name.
std::vector<std::string> noise_source_names();
/// Silences every group but the one at this place among those names; 0 keeps them all.
void keep_only(int source, NoiseSettings& noise);
/// "all", then the groups that are not silent in a scenario.
std::vector<std::string> active_noise_sources(const Schema& schema);

}  // namespace plumbline
