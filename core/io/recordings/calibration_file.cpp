#include "calibration_file.hpp"

#include <fmt/format.h>

#include "io/text/output_files.hpp"
#include "plumbline/files.hpp"

namespace plumbline {
namespace {

using Fields = std::vector<std::pair<std::string, std::string>>;

template <typename Numbers>
std::string list_of(const Numbers& numbers) {
  std::vector<std::string> items;
  items.reserve(numbers.size());
  for (const double number : numbers) items.push_back(json_number(number));
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string lines_of(const std::vector<std::string>& items) {
  return items.empty() ? "[]" : fmt::format("[\n    {}]", fmt::join(items, ",\n    "));
}

/// The keys with their values in flow style, which is both JSON and YAML.
Fields fields_of(const Calibration& calibration) {
  const auto& [rotation, translation] = calibration.head_from_device;
  std::vector<std::string> covariance;
  for (const auto& row : calibration.covariance.rowwise()) covariance.push_back(list_of(row));
  std::vector<std::string> unobservable;
  for (const auto& [kind, direction] : calibration.unobservable) {
    unobservable.push_back(fmt::format(
        R"({{"kind": "{}", "direction": {}}})",
        kind == MountDirection::Kind::kTranslation ? "translation" : "rotation", list_of(direction)));
  }
  std::vector<std::string> warnings;
  for (const std::string& warning : calibration.warnings) warnings.push_back(json_string(warning));
  return {{"format", std::to_string(kFormat)},
          {"version", json_string(version())},
          {"head_from_device", fmt::format("{{\n    \"translation\": {},\n    \"quaternion_xyzw\": {}}}",
                                           list_of(translation), list_of(rotation.coeffs()))},
          {"covariance", lines_of(covariance)},
          {"time_offset", json_number(calibration.time_offset)},
          {"time_offset_sigma", json_number(calibration.time_offset_sigma)},
          {"odometry_scale", json_number(calibration.odometry_scale)},
          {"device_scale", json_number(calibration.device_scale)},
          {"unobservable", lines_of(unobservable)},
          {"warnings", lines_of(warnings)}};
}

Pose parse_mount(const KeyFile& file) {
  const auto translation = file.numbers("head_from_device.translation", 3);
  const auto xyzw = file.numbers("head_from_device.quaternion_xyzw", 4);
  const Quaternion rotation(xyzw[3], xyzw[0], xyzw[1], xyzw[2]);
  if (std::abs(rotation.norm() - 1) > 0.01) {
    file.fail(
        file.require("head_from_device.quaternion_xyzw"),
        fmt::format("has length {:.4g}, so the calibration is not a rigid pose. Give a unit quaternion.",
                    rotation.norm()));
  }
  return {rotation.normalized(), Vector3(translation.data())};
}

}  // namespace

Calibration parse_calibration(const KeyFile& file) {
  file.check_format();
  Calibration calibration;
  calibration.head_from_device = parse_mount(file);
  calibration.time_offset = file.number("time_offset", 0);
  calibration.time_offset_sigma = file.number("time_offset_sigma", 0);
  calibration.odometry_scale = file.number("odometry_scale", 1);
  calibration.device_scale = file.number("device_scale", 1);
  if (!(calibration.device_scale > 0)) file.fail(file.require("device_scale"), "must be above 0.");
  if (const KeyEntry* entry = file.find("covariance"); entry != nullptr && !entry->values.empty()) {
    calibration.covariance = Matrix6(file.numbers("covariance", 36).data()).transpose();
  }
  for (int i = 0; file.find(fmt::format("unobservable.{}.kind", i)) != nullptr && i < 6; ++i) {
    const bool turns = file.word(fmt::format("unobservable.{}.kind", i)) == "rotation";
    calibration.unobservable.push_back(
        {turns ? MountDirection::Kind::kRotation : MountDirection::Kind::kTranslation,
         Vector3(file.numbers(fmt::format("unobservable.{}.direction", i), 3).data())});
  }
  if (const KeyEntry* warnings = file.find("warnings")) calibration.warnings = warnings->values;
  return calibration;
}

std::string calibration_json(const Calibration& calibration) {
  std::vector<std::string> members;
  for (const auto& [key, value] : fields_of(calibration))
    members.push_back(fmt::format("  \"{}\": {}", key, value));
  return fmt::format("{{\n{}\n}}\n", fmt::join(members, ",\n"));
}

std::string calibration_yaml(const Calibration& calibration) {
  std::string text = "# The device's pose in the head frame, in metres, radians and seconds.\n";
  for (const auto& [key, value] : fields_of(calibration)) text += fmt::format("{}: {}\n", key, value);
  return text;
}

Calibration read_calibration(const std::filesystem::path& path) {
  return parse_calibration(KeyFile::read(path));
}

void write_calibration(const std::filesystem::path& path, const Calibration& calibration) {
  const bool yaml = path.extension() == ".yaml" || path.extension() == ".yml";
  write_file(path, yaml ? calibration_yaml(calibration) : calibration_json(calibration));
}

}  // namespace plumbline
