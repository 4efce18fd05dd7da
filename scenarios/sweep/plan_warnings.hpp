#pragma once

#include "sweep_plan.hpp"

namespace plumbline {

/// The warnings about the cells' keys, each said once.
std::vector<std::string> plan_warnings(const SweepPlan& plan);

}  // namespace plumbline
