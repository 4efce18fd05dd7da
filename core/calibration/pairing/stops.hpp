#pragma once

#include <optional>

#include "plumbline/calibration.hpp"

namespace plumbline {

/// Whether the recordings are lists of poses taken at rest, to be paired row by row.
bool taken_at_rest(const CalibrationData& data, const CalibrationOptions& options);
/// For two short lists that share most of their stamps, as when a row was lost from one: the rows that both
/// have.
std::optional<CalibrationData> shared_rows(const CalibrationData& data, const CalibrationOptions& options);
}  // namespace plumbline
