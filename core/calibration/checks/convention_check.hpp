#pragma once

#include "calibration/solving/robust_start.hpp"
#include "readings.hpp"

// The mistakes that make hand-eye tools confidently wrong. Each is found by trying it and comparing
// residuals. Inverting both files, or mirroring both, leaves the fit as it was and changes the mount, so
// those slips never have one suspect alone.

namespace plumbline {

/// Readings that fit alike, and far better than the given ones.
struct Misreading {
  std::vector<Readings> suspects;  ///< The likeliest first. Empty if nothing was misread.
  bool first_will_do = false;      ///< Whether the first is so much the likeliest that it may be taken.
  bool has_no_rival = false;       ///< Whether every other reading fits clearly worse than the given one.
};

/// Tries slips of the quaternion's order, of handedness and of inversion, alone and together.
Misreading find_wrong_axes(const Evidence& evidence, const Readings& given);
/// The readings with a file in millimetres, if one is.
std::optional<Readings> find_wrong_unit(const Start& start, const Readings& given);

/// The readings with one file inverted, if the poses are too few to rule them out.
std::vector<Readings> untested_inversions(const Evidence& evidence, const Readings& given);
/// The readings with both files inverted, if this mount is long and theirs would be of a usual size.
std::optional<Readings> likelier_inversion(const Evidence& evidence, const Calibration& calibration,
                                           const Readings& given);

/// The logarithm of the product of both noise levels, which is what the likelihood compares.
double log_misfit(std::vector<PairedMove> motions);
/// By how much that must fall before it is no chance, with so many independent motions.
double misfit_margin(size_t motions);

}  // namespace plumbline
