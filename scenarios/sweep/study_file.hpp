#pragma once

#include "engine/shipped.hpp"
#include "expectation.hpp"
#include "sweep_plan.hpp"

namespace plumbline {

inline constexpr Shipped kStudies{"study", "scenarios/studies", ".yaml"};

/// What a sweep is asked to do, from a study file or from a bare scenario.
struct SweepRequest {
  ScenarioSource scenario;
  std::string description;
  std::vector<Axis> axes;
  std::uint64_t trials = 0;  ///< 0 if not given.
  std::uint64_t seed = 1;
  bool budget = false;
  std::vector<Expectation> expectations;

  /// A study, or a scenario, by its shipped name or its path.
  static SweepRequest load(const std::string& name_or_path);
  static SweepRequest parse_study(const KeyFile& file, const std::filesystem::path& folder);

  /// Each replaces any axis with the same key, and overrules the cases. To vary an axis of cases is to choose
  /// among them.
  void set(const Setting& setting);
  void vary(const Axis& axis);
  [[nodiscard]] SweepPlan plan() const;
};

/// The key whose values switch on one noise source at a time.
inline constexpr const char* kBudgetKey = "noise.only";

}  // namespace plumbline
