#pragma once

#include <span>
#include <vector>

namespace plumbline {

// Each of these gives 0 for no values.

double mean(std::span<const double> values);
/// The sample standard deviation.
double standard_deviation(std::span<const double> values);
double root_mean_square(std::span<const double> values);
/// The value below which `fraction` of the values lie, interpolated between neighbours.
double quantile(std::vector<double> values, double fraction);
double median(std::vector<double> values);

}  // namespace plumbline
