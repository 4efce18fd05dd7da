#pragma once

#include "session.hpp"

namespace plumbline {

/// A control for every key of the scenario's schema. Letting go of one reruns the trial.
class ParameterPanel {
 public:
  void draw(Session& session);

 private:
  /// The new value, once the user has finished changing it.
  std::optional<std::string> control(const Field& field);
  void draw_saving(Session& session);

  std::string editing_key_;
  std::string editing_value_;  ///< While a slider is held or a text is being typed.
  std::string filter_;
  std::string file_ = "scenario.yaml";
  std::string about_to_replace_;
};

}  // namespace plumbline
