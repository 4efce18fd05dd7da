#pragma once

#include "misfits.hpp"
#include "rig_noise.hpp"

namespace plumbline {

/// Sets the device's scale error, and for a wheeled robot Eq. 18's gamma and bias.
void fit_scales(const CalibrationData& data, const Calibration& calibration, const Comparison& comparison,
                RigNoise& noise);

}  // namespace plumbline
