#pragma once

#include "smoothing.hpp"

namespace plumbline {

/// Samples that are fit to be smoothed.
struct CleanSamples {
  std::vector<Sample> samples;  ///< In the order of time.
  double period = 0;            ///< s; the mean step, gaps aside.
  double longest_step = 0;      ///< s; a longer one is a gap.
};

/// Drops repeated stamps, stalls and lone spikes. Throws InputError for too few samples or too long a span.
CleanSamples clean_samples(std::vector<Sample> samples);

}  // namespace plumbline
