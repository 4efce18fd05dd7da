#include "other_mounts.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace plumbline {
namespace {

std::string sentence_of(const AlternativeMount& other) {
  return fmt::format(" If {}, the mount is {}.", other.condition, mount_in_words(other.head_from_device));
}

/// Lists those of the readings that give an answer, and returns a sentence for each.
std::string offer(std::span<const Readings> others, const Readings& given, const Rereader& solve,
                  Calibration& calibration) {
  std::string text;
  for (const Readings& other : others) {
    const CalibrationSummary summary = solve(other);
    if (!summary.calibration) continue;
    calibration.alternatives.push_back({summary.calibration->head_from_device, finding_of(given, other)});
    text += sentence_of(calibration.alternatives.back());
  }
  return text;
}

[[noreturn]] void refuse(std::span<const Readings> suspects, const Readings& given, const Rereader& solve) {
  std::string text;
  std::vector<std::string> failures;
  for (const Readings& suspect : suspects) {
    const CalibrationSummary summary = solve(suspect);
    const std::string finding = finding_of(given, suspect);
    if (summary.calibration) {
      text += sentence_of({summary.calibration->head_from_device, finding});
    } else {
      text += fmt::format(" If {}, another fault remains.", finding);
      failures.push_back(summary.failure);
    }
  }
  if (failures.size() == suspects.size()) {
    throw Unsolvable(
        fmt::format("{} They agree somewhat better in another reading.{}", failures.front(), text));
  }
  throw Unsolvable(
      fmt::format("The recordings agree far better in another reading, but the data cannot tell which.{} "
                  "Choose the one that "
                  "applies.",
                  text));
}

}  // namespace

std::string mount_in_words(const Pose& head_from_device) {
  const auto& [rotation, translation] = head_from_device;
  return fmt::format("({:.3f}) m, {:.3f} m long, with the quaternion ({:.4f})",
                     fmt::join(translation.begin(), translation.end(), ", "), translation.norm(),
                     fmt::join(rotation.coeffs().begin(), rotation.coeffs().end(), ", "));
}

CalibrationSummary settle(const Misreading& misreading, const Readings& given, const Rereader& solve) {
  const std::span<const Readings> suspects = misreading.suspects;
  if (!misreading.first_will_do) refuse(suspects, given, solve);
  std::string failure;
  // Floor readings may rule out the first.
  for (size_t i = 0; i < suspects.size(); ++i) {
    CalibrationSummary summary = solve(suspects[i]);
    if (!summary.calibration) {
      if (i == 0) failure = summary.failure;
      continue;
    }
    Calibration& calibration = *summary.calibration;
    const std::string others = offer(suspects.subspan(i + 1), given, solve, calibration);
    const std::string doubt =
        others.empty()
            ? ""
            : fmt::format(" That gives the mount {}. The data cannot tell which file is at fault.{}",
                          mount_in_words(calibration.head_from_device), others);
    calibration.warnings.insert(
        calibration.warnings.begin(),
        fmt::format("It seems that {}, so they were read that way.{} The option settles it.",
                    finding_of(given, suspects[i]), doubt));
    return summary;
  }
  throw Unsolvable(failure);
}

void offer_untested_inversions(const Evidence& evidence, const Readings& given, const Rereader& solve,
                               Calibration& calibration) {
  // Motion about one axis alone fits inverted however long it lasts, and has its own warnings.
  const bool only_pans = std::ranges::count(calibration.unobservable, MountDirection::Kind::kRotation,
                                            &MountDirection::kind) > 0;
  if (only_pans || calibration.unobservable.size() > 1) return;
  if (const std::string others = offer(untested_inversions(evidence, given), given, solve, calibration);
      !others.empty()) {
    calibration.warnings.push_back(
        fmt::format("There is too little data to tell whether a file is inverted: these {} poses fit as well "
                    "if one is.{} Add "
                    "poses that turn about other axes, or give --trust-conventions if you are sure.",
                    evidence.matches.size(), others));
  }
}

void offer_shorter_mount(const Evidence& evidence, const Readings& given, const Rereader& solve,
                         Calibration& calibration) {
  if (const auto both = likelier_inversion(evidence, calibration, given)) {
    if (const std::string other = offer({&*both, 1}, given, solve, calibration); !other.empty()) {
      calibration.warnings.push_back(
          fmt::format("The mount is {:.2f} m long, and a shorter one fits as well with both files "
                      "inverted.{} If the long one "
                      "is right, --trust-conventions settles it.",
                      calibration.head_from_device.translation.norm(), other));
    }
  }
}

}  // namespace plumbline
