#include "parameter_panel.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/text/numbers.hpp"
#include "plumbline/error.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

/// A slider over the key's whole range, logarithmic where that range dwarfs the usual values.
bool slider(const Field& field, double& value) {
  const auto [least, most] = field.range;
  const bool whole = field.kind == Field::Kind::kInteger;
  const bool wide = least <= 0 || most > 30 * least;
  const char* format = whole ? "%.0f" : most > 20 ? "%.2f" : most > 1 ? "%.3f" : "%.4f";
  return ImGui::SliderScalar("##value", ImGuiDataType_Double, &value, &least, &most, format,
                             ImGuiSliderFlags_AlwaysClamp | (wide ? ImGuiSliderFlags_Logarithmic : 0));
}

}  // namespace

std::optional<std::string> ParameterPanel::control(const Field& field) {
  std::string value = editing_key_ == field.key ? editing_value_ : field.get();
  ImGui::SetNextItemWidth(-1);
  if (field.kind == Field::Kind::kChoice) {
    std::optional<std::string> picked;
    if (!ImGui::BeginCombo("##value", value.c_str())) return picked;
    for (const std::string& choice : field.choices)
      picked = ImGui::Selectable(choice.c_str(), choice == value) ? choice : picked;
    ImGui::EndCombo();
    return picked;
  }
  if (field.kind == Field::Kind::kNumber || field.kind == Field::Kind::kInteger) {
    double number = parse_number(value).value_or(0);
    if (slider(field, number)) value = fmt::format("{:.8g}", number);
  } else {
    text_field("##value", value);
  }
  if (ImGui::IsItemActive()) {
    editing_key_ = field.key;
    editing_value_ = value;
  } else if (editing_key_ == field.key) {
    editing_key_.clear();
    if (value != field.get()) return value;
  }
  return std::nullopt;
}

void ParameterPanel::draw_saving(Session& session) {
  ImGui::SetNextItemWidth(ImGui::GetContentRegionAvail().x - em(7.6));
  text_field("##file", file_);
  ImGui::SameLine();
  if (ImGui::Button(about_to_replace_ == file_ ? "Replace it" : "Save as YAML", {-1, 0})) {
    std::error_code error;
    if (std::filesystem::exists(file_, error) && std::exchange(about_to_replace_, file_) != file_) {
      session.notice = file_ + " exists.";
    } else {
      try {
        write_file(file_, session.scenario().to_yaml());
        session.notice = "Saved " + (std::filesystem::current_path(error) / file_).string();
        session.failure.clear();
      } catch (const InputError& problem) {
        session.failure = problem.what();
      }
      about_to_replace_.clear();
    }
  }
  const std::string command = replay_command(session.scenario().source(), session.trial());
  if (ImGui::Button("Copy the command", {-1, 0})) {
    ImGui::SetClipboardText(command.c_str());
    session.notice = "Copied the command.";
  }
  hint(command);
}

void ParameterPanel::draw(Session& session) {
  ImGui::SetNextItemWidth(-1);
  text_field("##filter", filter_, "Find a key");
  const auto scenario = session.run().scenario();  // Kept alive while a change replaces it.
  std::vector<const Field*> fields;
  for (const Field* field : scenario->schema().by_section()) {
    if (field->key.find(filter_) != std::string::npos) fields.push_back(field);
  }
  ImGui::BeginChild("keys", {0, -2 * ImGui::GetFrameHeightWithSpacing()});
  std::string section = "?";
  bool open = true;
  for (const Field* field : fields) {
    if (std::exchange(section, field->section()) != field->section()) {
      if (!filter_.empty()) ImGui::SetNextItemOpen(true);
      open =
          ImGui::CollapsingHeader(section.empty() ? "general" : section.c_str(),
                                  section == "noise" || section.empty() ? ImGuiTreeNodeFlags_DefaultOpen : 0);
    }
    if (!open) continue;
    const std::string label = field->key.substr(section.empty() ? 0 : section.size() + 1) +
                              (field->unit.empty() ? "" : " [" + field->unit + "]");
    const std::string help = field->key + "\n" + field->help;
    ImGui::PushID(field->key.c_str());
    ImGui::AlignTextToFramePadding();
    ImGui::TextUnformatted(label.c_str());
    hint(help);
    // A narrow panel takes its room from the labels, so that no value is cut.
    const float column = std::min(em(12), ImGui::GetContentRegionAvail().x - em(6.4));
    if (text_width(label) < column - em(0.4) && field->kind != Field::Kind::kNumbers) ImGui::SameLine(column);
    if (const auto value = control(*field)) session.change(field->key, *value);
    hint(help);
    ImGui::PopID();
  }
  ImGui::EndChild();
  draw_saving(session);
}

}  // namespace plumbline
