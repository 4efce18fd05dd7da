#pragma once

#include "io/text/key_file.hpp"
#include "plumbline/calibration.hpp"

namespace plumbline {

Calibration parse_calibration(const KeyFile& file);
std::string calibration_json(const Calibration& calibration);
std::string calibration_yaml(const Calibration& calibration);

}  // namespace plumbline
