#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "scene.hpp"

namespace plumbline {

struct Range {
  double least = 0;
  double most = 0;
};

/// One scenario key, bound to the variable that holds its value. Values pass as the text that YAML has.
struct Field {
  enum class Kind { kNumber, kInteger, kChoice, kText, kNumbers };
  Kind kind = Kind::kText;
  std::string key;
  std::string unit;
  std::string help;
  Range range;
  std::vector<std::string> choices;
  std::function<std::string()> get;
  /// Throws an InputError that says what the value must be.
  std::function<void(const std::string&)> set;
  std::vector<Color> choice_colors;  ///< One for each choice, if they have colours of their own.

  /// What comes before the key's dot, if it has one.
  [[nodiscard]] std::string section() const {
    return key.substr(0, key.find('.') == std::string::npos ? 0 : key.find('.'));
  }
};

/// A key's value is allowed, but will not do what it says.
struct KeyWarning {
  std::string subject;  ///< The same whatever the values, so that a sweep can say it once.
  std::string text;
};

using KeyWarnings = std::vector<KeyWarning>;

/// The keys of a scenario. The YAML reader, --set, the written files and the window's sliders all use it.
class Schema {
 public:
  void number(std::string key, double& value, Range range, const std::string& unit, std::string help);
  /// A number, or the word auto for none.
  void number_or_auto(std::string key, std::optional<double>& value, Range range, const std::string& unit,
                      std::string help);
  void integer(std::string key, int& value, Range range, std::string help);
  void flag(std::string key, bool& value, std::string help);
  void text(std::string key, std::string& value, std::string help);
  /// Its components can also be set alone, as KEY.x, KEY.y and KEY.z.
  void vector(std::string key, Vector3& value, Range range, std::string unit, std::string help);
  void numbers(std::string key, std::vector<double>& values, Range range, std::string unit, std::string help);

  /// `names` lists the enumeration's values in their order.
  template <typename Enum>
  void choice(std::string key, Enum& value, std::vector<std::string> names, std::string help) {
    add_choice(
        std::move(key), std::move(names), std::move(help), [&value] { return static_cast<int>(value); },
        [&value](int index) { value = static_cast<Enum>(index); });
  }

  /// A choice that is kept as its name.
  void name(std::string key, std::string& value, const std::vector<std::string>& names, std::string help);
  /// Gives the choices of the last key their colours in figures.
  void color_choices(std::vector<Color> colors) { fields_.back().choice_colors = std::move(colors); }

  /// Binds a list that the keys' owner fills as it is prepared.
  void warn_from(const KeyWarnings& list) { warning_lists_.push_back(&list); }
  /// What is wrong with the prepared values, whatever the trial.
  [[nodiscard]] KeyWarnings warnings() const;

  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }
  /// The fields with each section's together, and those without one first.
  [[nodiscard]] std::vector<const Field*> by_section() const;
  /// Throws an InputError that suggests the nearest key.
  [[nodiscard]] const Field& find(const std::string& key) const;
  /// Every key with its value, unit and help, as a scenario file has them.
  [[nodiscard]] std::string to_yaml() const;

 private:
  void add_choice(std::string key, std::vector<std::string> names, std::string help,
                  const std::function<int()>& get, const std::function<void(int)>& set);

  std::vector<Field> fields_;
  std::vector<Field> components_;
  std::vector<const KeyWarnings*> warning_lists_;
};

/// The items of "[a, b, c]" or "a,b,c".
std::vector<std::string> list_items(std::string_view text);

}  // namespace plumbline
