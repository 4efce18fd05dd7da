#pragma once

#include <cmath>

#include "io/text/output_files.hpp"

// A run's estimates beside the truth. An experiment that exports them gets a table of them in its report.

namespace plumbline {

struct Estimate {
  std::string name;  ///< Without commas.
  std::string unit;  ///< An SI unit, of all four numbers.
  double truth = 0;
  double value = NAN;  ///< NaN if the run does not determine it.
  /// How far the value is from the truth. For a rotation, that is not exactly their difference.
  double error = NAN;
  double sigma = NAN;  ///< NaN if the method gives none.
};

/// estimates.csv
OutputFile estimates_file(const std::vector<Estimate>& estimates);
/// Those of that file, if it is among these.
std::vector<Estimate> estimates_among(const OutputFiles& files);

}  // namespace plumbline
