#pragma once

#include "document.hpp"
#include "plumbline/calibration.hpp"

namespace plumbline {

/// The mean, median, RMS, standard deviation and largest size of each axis's residual and of their lengths,
/// in mm and degrees, over the moves that were kept.
Table residual_table(const std::vector<CalibrationDiagnostics::Residual>& residuals);

/// The residuals' statistics, histograms and course, and the stretches that were rejected.
void add_residuals(Document& document, const CalibrationDiagnostics& diagnostics);
/// The curve of the search for the clock offset, with any rival minimum explained. Nothing without a search.
void add_clock_search(Document& document, const CalibrationDiagnostics& diagnostics, double time_offset);

}  // namespace plumbline
