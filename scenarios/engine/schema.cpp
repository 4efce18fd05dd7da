#include "schema.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/key_file.hpp"
#include "io/text/numbers.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

double checked_number(const std::string& text, Range range, const std::string& unit, bool whole = false) {
  const auto value = parse_number(trim(text));
  if (value && *value >= range.least && *value <= range.most && (!whole || *value == std::floor(*value)))
    return *value;
  throw InputError(fmt::format("is {}, but must be a {}number from {:g} to {:g}{}{}.", quote(text),
                               whole ? "whole " : "", range.least, range.most, unit.empty() ? "" : " ",
                               unit));
}

std::string list_text(const double* values, size_t count) {
  std::vector<std::string> items(count);
  std::transform(values, values + count, items.begin(), yaml_number);
  return fmt::format("[{}]", fmt::join(items, ", "));
}

Field number_field(std::string key, double& value, Range range, const std::string& unit, std::string help) {
  return {Field::Kind::kNumber,
          std::move(key),
          unit,
          std::move(help),
          range,
          {},
          [&value] { return yaml_number(value); },
          [&value, range, unit](const std::string& text) { value = checked_number(text, range, unit); }};
}

bool is_plain_word(const std::string& text) {
  const bool plain = std::ranges::all_of(
      text, [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; });
  return plain && !text.empty() && lowercase(text) != "null";
}

}  // namespace

std::vector<std::string> list_items(std::string_view text) {
  text = trim(text);
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  if (trim(text).empty()) return {};
  return split(text, text.find(';') == std::string_view::npos ? ',' : ';');
}

void Schema::number(std::string key, double& value, Range range, const std::string& unit, std::string help) {
  fields_.push_back(number_field(std::move(key), value, range, unit, std::move(help)));
}

void Schema::number_or_auto(std::string key, std::optional<double>& value, Range range,
                            const std::string& unit, std::string help) {
  const auto set = [&value, range, unit](const std::string& text) {
    value = lowercase(trim(text)) == "auto" ? std::nullopt : std::optional(checked_number(text, range, unit));
  };
  const auto get = [&value] { return value ? yaml_number(*value) : std::string("auto"); };
  fields_.push_back({Field::Kind::kText, std::move(key), unit, std::move(help), range, {}, get, set});
}

void Schema::integer(std::string key, int& value, Range range, std::string help) {
  fields_.push_back({Field::Kind::kInteger,
                     std::move(key),
                     "",
                     std::move(help),
                     range,
                     {},
                     [&value] { return std::to_string(value); },
                     [&value, range](const std::string& text) {
                       value = static_cast<int>(checked_number(text, range, "", true));
                     }});
}

void Schema::flag(std::string key, bool& value, std::string help) {
  choice(std::move(key), value, {"false", "true"}, std::move(help));
}

void Schema::text(std::string key, std::string& value, std::string help) {
  fields_.push_back({Field::Kind::kText,
                     std::move(key),
                     "",
                     std::move(help),
                     {},
                     {},
                     [&value] { return value; },
                     [&value](const std::string& text) { value = text; }});
}

void Schema::vector(std::string key, Vector3& value, Range range, std::string unit, std::string help) {
  for (int i = 0; i < 3; ++i)
    components_.push_back(number_field(key + "." + "xyz"[i], value[i], range, unit, help));
  const auto set = [&value, range, unit](const std::string& text) {
    const auto items = list_items(text);
    if (items.size() != 3)
      throw InputError(fmt::format("is {}, but must be three numbers, as in [0.1, 0, 0.2].", quote(text)));
    for (int i = 0; i < 3; ++i) value[i] = checked_number(items[i], range, unit);
  };
  fields_.push_back({Field::Kind::kNumbers,
                     std::move(key),
                     std::move(unit),
                     std::move(help),
                     range,
                     {},
                     [&value] { return list_text(value.data(), 3); },
                     set});
}

void Schema::numbers(std::string key, std::vector<double>& values, Range range, std::string unit,
                     std::string help) {
  const auto set = [&values, range, unit](const std::string& text) {
    values.clear();
    for (const std::string& item : list_items(text)) values.push_back(checked_number(item, range, unit));
  };
  fields_.push_back({Field::Kind::kNumbers,
                     std::move(key),
                     std::move(unit),
                     std::move(help),
                     range,
                     {},
                     [&values] { return list_text(values.data(), values.size()); },
                     set});
}

void Schema::name(std::string key, std::string& value, const std::vector<std::string>& names,
                  std::string help) {
  add_choice(
      std::move(key), names, std::move(help),
      [&value, names] { return static_cast<int>(std::ranges::find(names, value) - names.begin()); },
      [&value, names](int index) { value = names[index]; });
}

void Schema::add_choice(std::string key, std::vector<std::string> names, std::string help,
                        const std::function<int()>& get, const std::function<void(int)>& set) {
  const auto set_by_name = [names, set](const std::string& text) {
    const auto found = std::ranges::find(names, lowercase(trim(text)), lowercase);
    if (found == names.end()) {
      throw InputError(fmt::format("is {}, but must be one of: {}.{}", quote(text), fmt::join(names, ", "),
                                   suggest(text, names)));
    }
    set(static_cast<int>(found - names.begin()));
  };
  const auto get_name = [names, get] { return names[get()]; };
  fields_.push_back({Field::Kind::kChoice,
                     std::move(key),
                     "",
                     std::move(help),
                     {},
                     std::move(names),
                     get_name,
                     set_by_name});
}

KeyWarnings Schema::warnings() const {
  KeyWarnings all;
  for (const KeyWarnings* list : warning_lists_) all.insert(all.end(), list->begin(), list->end());
  return all;
}

const Field& Schema::find(const std::string& key) const {
  for (const auto* list : {&fields_, &components_}) {
    if (const auto found = std::ranges::find(*list, key, &Field::key); found != list->end()) return *found;
  }
  std::vector<std::string> keys(fields_.size());
  std::ranges::transform(fields_, keys.begin(), &Field::key);
  throw InputError("is an unknown key." + suggest(key, keys));
}

std::vector<const Field*> Schema::by_section() const {
  std::vector<std::string> sections{""};
  std::vector<const Field*> sorted;
  for (const Field& field : fields_) {
    if (std::ranges::find(sections, field.section()) == sections.end()) sections.push_back(field.section());
  }
  for (const std::string& section : sections) {
    for (const Field& field : fields_) {
      if (field.section() == section) sorted.push_back(&field);
    }
  }
  return sorted;
}

std::string Schema::to_yaml() const {
  std::string yaml;
  std::string section;
  for (const Field* field : by_section()) {
    if (section != field->section()) yaml += fmt::format("\n{}:\n", section = field->section());
    const bool is_free_text = field->kind == Field::Kind::kText && field->unit.empty();
    const std::string value =
        is_free_text && !is_plain_word(field->get()) ? yaml_string(field->get()) : field->get();
    const std::string note = field->kind == Field::Kind::kChoice
                                 ? fmt::format("{}", fmt::join(field->choices, " | "))
                                 : field->unit;
    const std::string name = section.empty() ? field->key : "  " + field->key.substr(section.size() + 1);
    yaml += fmt::format("{:<35} # {}{}\n", fmt::format("{}: {}", name, value),
                        note.empty() ? "" : "[" + note + "] ", field->help);
  }
  return yaml;
}

}  // namespace plumbline
