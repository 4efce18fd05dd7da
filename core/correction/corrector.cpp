#include "corrector.hpp"

#include <array>

#include "correction/best/best_correction.hpp"
#include "paper_rules.hpp"

namespace plumbline {

Registry<CorrectionEntry>& corrections() {
  const auto rule = [](Pivot pivot, bool with_yaw) {
    return [=](const CorrectorSetup& setup) { return std::make_unique<PaperRule>(setup, pivot, with_yaw); };
  };
  static Registry<CorrectionEntry> entries(
      "correction",
      {{"none", "none", rule(Pivot::kNone, false)},
       {"device_pivot_yaw", "device pivot + yaw", rule(Pivot::kDevice, true)},
       {"device_pivot", "device pivot", rule(Pivot::kDevice, false)},
       {"head_pivot", "head pivot", rule(Pivot::kHead, false)},
       {"best", "best", [](const CorrectorSetup& setup) { return std::make_unique<BestCorrection>(setup); },
        true, 2}});
  return entries;
}

std::string_view name_of(Correction correction) {
  constexpr std::array kNames{"best", "device_pivot", "device_pivot_yaw", "head_pivot", "none"};
  return kNames.at(static_cast<size_t>(correction));
}

}  // namespace plumbline
