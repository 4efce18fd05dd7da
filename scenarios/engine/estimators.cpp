#include "estimators.hpp"

#include <array>

namespace plumbline {
namespace {

struct OwnColor {
  std::string_view name;
  Color color;
};

template <typename Entry>
Color color_among(const Registry<Entry>& registry, const std::string& name) {
  static constexpr std::array kOwn{OwnColor{"none", Color::kOrange},
                                   OwnColor{"paper", Color::kOrange},
                                   OwnColor{"device_pivot_yaw", Color::kPurple},
                                   OwnColor{"device_pivot", Color::kSky},
                                   OwnColor{"head_pivot", Color::kGreen},
                                   OwnColor{"best", Color::kBlue}};
  constexpr std::array kSpare{Color::kVermilion, Color::kBlack, Color::kGrey, Color::kYellow};
  size_t added_before = 0;
  for (const Entry& entry : registry) {
    const auto* const own = std::ranges::find(kOwn, entry.name, &OwnColor::name);
    if (entry.name == name) return own == kOwn.end() ? kSpare[added_before % kSpare.size()] : own->color;
    added_before += own == kOwn.end() ? 1 : 0;
  }
  return Color::kGrey;
}

}  // namespace

Color color_of(const CorrectionEntry& correction) { return color_among(corrections(), correction.name); }

Color color_of(const CalibrationMethodEntry& method) {
  return color_among(calibration_methods(), method.name);
}

Revision revision_of(const CorrectionEntry& correction) {
  return {"correction " + correction.name, correction.revision};
}

Revision revision_of(const CalibrationMethodEntry& method) {
  return {"calibration method " + method.name, method.revision};
}

std::vector<std::string> as_choices(std::vector<std::string> names) {
  std::ranges::sort(names, {}, [](const std::string& name) { return std::pair(name != kRecommended, name); });
  for (std::string& name : names) std::ranges::replace(name, '_', '-');
  return names;
}

std::string name_of_choice(std::string choice) {
  std::ranges::replace(choice, '-', '_');
  return choice;
}

void describe_localizer(Schema& schema, LocalizerOptions& options) {
  schema.number("localizer.longest_lag", options.longest_lag, {0, 2}, "s",
                "The longest lag of the joints that best looks for.");
  schema.flag("localizer.drives_forward", options.drives_forward,
              "Whether the base moves along its own x axis, which reveals the mount's yaw.");
  schema.number("localizer.recalibrate_above", options.recalibrate_above, {0.001, 1}, "rad",
                "The slip above which best says that the mount has moved.");
}

void describe_method(Schema& schema, std::string& method) {
  schema.name("method", method, calibration_methods().names(),
              "The papers' method, or robust maximum likelihood.");
  std::vector<Color> colors;
  for (const CalibrationMethodEntry& entry : calibration_methods()) colors.push_back(color_of(entry));
  schema.color_choices(std::move(colors));
}

}  // namespace plumbline
