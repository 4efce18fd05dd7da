#pragma once

#include "document.hpp"
#include "experiments/fitting/prediction.hpp"

namespace plumbline {

/// The fitted keys and the predicted error, for a terminal.
std::string fit_text(const Twin& twin, const std::vector<ErrorAtDuration>& errors);

Document fit_report(const Twin& twin, const TwinComparison& comparison,
                    const std::vector<ErrorAtDuration>& errors, const std::string& robot_file,
                    const std::string& device_file);

}  // namespace plumbline
