#pragma once

#include "misfits.hpp"
#include "rig_noise.hpp"

// What happens now and then: dropouts and jumps.

namespace plumbline {

/// Sets both rates and the device's dropouts, from the stamps alone.
void fit_stamps(const CalibrationData& data, RigNoise& noise);

/// Finds the steps of the device's map that last, and divides the sightings at them. Returns their sizes.
std::vector<Misfit> mark_jumps(Comparison& comparison);

void fit_jumps(const std::vector<Misfit>& jumps, double duration, RigNoise& noise);

}  // namespace plumbline
