#pragma once

#include "calibration/methods.hpp"
#include "correction/corrector.hpp"
#include "experiment.hpp"
#include "plumbline/localizer.hpp"

namespace plumbline {

// How the estimators in the core's registries appear in scenarios, the window and the reports.

/// The estimator that speaks for its kind where only one can be shown.
inline constexpr std::string_view kRecommended = "best";

/// Ours keep their colours everywhere. Those added later take the spare ones in turn.
Color color_of(const CorrectionEntry& correction);
Color color_of(const CalibrationMethodEntry& method);

Revision revision_of(const CorrectionEntry& correction);
Revision revision_of(const CalibrationMethodEntry& method);

/// A registry's names as an option's choices: the recommended one first, and with '-' for '_'.
std::vector<std::string> as_choices(std::vector<std::string> names);
std::string name_of_choice(std::string choice);

/// Binds the key `method` to a name among calibration_methods().
void describe_method(Schema& schema, std::string& method);
/// Binds the keys of the section `localizer`.
void describe_localizer(Schema& schema, LocalizerOptions& options);

}  // namespace plumbline
