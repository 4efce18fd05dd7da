#pragma once

#include <filesystem>

namespace plumbline {

/// The mean translation error of a trajectory over the relations of Kuemmerle et al. whose stamps it has.
double mean_relation_error(const std::filesystem::path& trajectory, const std::filesystem::path& relations);

}  // namespace plumbline
