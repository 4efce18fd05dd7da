#include "calibration_file.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include "io/text/json.hpp"
#include "io/text/output_files.hpp"
#include "plumbline/files.hpp"

namespace plumbline {
namespace {

template <typename Numbers>
Json list_of(const Numbers& numbers) {
  return std::vector<double>(numbers.begin(), numbers.end());
}

Json fields_of(const Pose& pose) {
  return {{"translation", list_of(pose.translation)}, {"quaternion_xyzw", list_of(pose.rotation.coeffs())}};
}

Json fields_of(const RecordingConventions& mended) {
  return {{"scale", mended.scale},
          {"left_handed", mended.left_handed},
          {"w_first", mended.w_first},
          {"inverted", mended.inverted},
          {"columns", mended.columns}};
}

Json fields_of(const Calibration& calibration) {
  Json alternatives = Json::array();
  for (const auto& [mount, condition] : calibration.alternatives)
    alternatives.push_back({{"head_from_device", fields_of(mount)}, {"condition", condition}});
  Json covariance = Json::array();
  for (const auto& row : calibration.covariance.rowwise()) covariance.push_back(list_of(row));
  Json unobservable = Json::array();
  for (const auto& [kind, direction] : calibration.unobservable) {
    unobservable.push_back({{"kind", kind == MountDirection::Kind::kTranslation ? "translation" : "rotation"},
                            {"direction", list_of(direction)}});
  }
  return {{"format", kFormat},
          {"version", version()},
          {"head_from_device", fields_of(calibration.head_from_device)},
          {"covariance", covariance},
          {"time_offset", calibration.time_offset},
          {"time_offset_sigma", calibration.time_offset_sigma},
          {"odometry_scale", calibration.odometry_scale},
          {"device_scale", calibration.device_scale},
          {"unobservable", unobservable},
          {"warnings", calibration.warnings},
          {"robot_mended", fields_of(calibration.robot_mended)},
          {"device_mended", fields_of(calibration.device_mended)},
          {"alternatives", alternatives},
          {"translation_rms", calibration.translation_rms},
          {"rotation_rms", calibration.rotation_rms},
          {"clock_drift", calibration.clock_drift},
          {"robot_filter", calibration.robot_filter}};
}

/// A value in YAML's flow style. JSON would not do, since YAML 1.1 takes its 1e-05 for text.
std::string yaml_of(const Json& value, bool member_per_line = false) {
  if (value.is_string()) return yaml_string(value.get<std::string>());
  if (value.is_boolean()) return value.get<bool>() ? "true" : "false";
  if (value.is_number()) return yaml_number(value.get<double>());
  std::vector<std::string> members;
  for (const auto& member : value.items())
    members.push_back((value.is_object() ? yaml_string(member.key()) + ": " : "") + yaml_of(member.value()));
  const std::string inside = member_per_line && !members.empty()
                                 ? fmt::format("\n    {}", fmt::join(members, ",\n    "))
                                 : fmt::format("{}", fmt::join(members, ", "));
  return value.is_object() ? "{" + inside + "}" : "[" + inside + "]";
}

Pose parse_mount(const KeyFile& file, const std::string& key) {
  const auto translation = file.numbers(key + ".translation", 3);
  const auto xyzw = file.numbers(key + ".quaternion_xyzw", 4);
  const Quaternion rotation(xyzw[3], xyzw[0], xyzw[1], xyzw[2]);
  if (std::abs(rotation.norm() - 1) > 0.01) {
    file.fail(
        file.require(key + ".quaternion_xyzw"),
        fmt::format("has length {:.4g}, so the calibration is not a rigid pose. Give a unit quaternion.",
                    rotation.norm()));
  }
  return {rotation.normalized(), Vector3(translation.data())};
}

RecordingConventions parse_mends(const KeyFile& file, const std::string& key) {
  const auto word = [&](const char* name, const char* fallback) {
    return file.find(key + name) == nullptr ? fallback : file.word(key + name);
  };
  const auto flag = [&](const char* name) {
    const std::string value = lowercase(word(name, "false"));
    if (value != "true" && value != "false") file.fail(file.require(key + name), "must be true or false.");
    return value == "true";
  };
  const double scale = file.number(key + ".scale", 1);
  if (!(scale > 0)) file.fail(file.require(key + ".scale"), "must be above 0.");
  return {scale, flag(".left_handed"), flag(".w_first"), flag(".inverted"), word(".columns", "")};
}

}  // namespace

Calibration parse_calibration(const KeyFile& file) {
  file.check_format();
  Calibration calibration;
  calibration.head_from_device = parse_mount(file, "head_from_device");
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
  calibration.robot_mended = parse_mends(file, "robot_mended");
  calibration.device_mended = parse_mends(file, "device_mended");
  for (int i = 0; file.find(fmt::format("alternatives.{}.condition", i)) != nullptr; ++i) {
    calibration.alternatives.push_back({parse_mount(file, fmt::format("alternatives.{}.head_from_device", i)),
                                        file.word(fmt::format("alternatives.{}.condition", i))});
  }
  calibration.translation_rms = file.number("translation_rms", 0);
  calibration.rotation_rms = file.number("rotation_rms", 0);
  calibration.clock_drift = file.number("clock_drift", 0);
  calibration.robot_filter = file.number("robot_filter", 0);
  return calibration;
}

std::string calibration_json(const Calibration& calibration) { return json_rows(fields_of(calibration)); }

std::string calibration_yaml(const Calibration& calibration) {
  std::string text = "# The device's pose in the head frame, in metres, radians and seconds.\n";
  const Json fields = fields_of(calibration);
  for (const auto& field : fields.items())
    text += fmt::format("{}: {}\n", field.key(), yaml_of(field.value(), true));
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
