#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "command_line.hpp"
#include "engine/shipped.hpp"
#include "inspect_bag.hpp"
#include "io/bags/bag_sources.hpp"
#include "io/recordings/recordings.hpp"
#include "io/robots/robot_summary.hpp"
#include "io/robots/urdf_reader.hpp"
#include "io/text/json.hpp"
#include "io/text/key_file.hpp"
#include "io/text/output_files.hpp"
#include "plumbline/files.hpp"
#include "report/document.hpp"

namespace plumbline {
namespace {

bool is_robot(const std::string& source) {
  const std::filesystem::path path(source);
  const std::string extension = lowercase(path.extension().string());
  if (kRobots.has(source) || extension == ".urdf" || extension == ".xacro") return true;
  std::error_code error;
  // A bare word that names no file is a misspelt robot. Only a regular file can be read twice.
  if (!std::filesystem::exists(path, error)) return extension.empty() && !path.has_parent_path();
  char first = 0;
  return std::filesystem::is_regular_file(path, error) && std::ifstream(path) >> first && first == '<';
}

Inspection inspect_robot(const std::string& source) {
  const RobotModel robot = read_robot(kRobots.find(source), {});
  Table table{.columns = {"joint", "from", "to", "unit", "role"}};
  Json chain = Json::array();
  Json wheels = Json::array();
  for (int i = 0; i < std::ssize(robot.links); ++i) {
    const Joint& joint = robot.links[i].joint;
    if (joint.kind == Joint::Kind::kFixed) continue;
    const auto roller = std::ranges::find(robot.rollers, i, &Roller::link);
    std::string role = fmt::format("held at {:.3g}", joint.held);
    if (robot.find_joint(joint.name)) {
      role = "moves the head";
      chain.push_back(joint.name);
    } else if (joint.leader >= 0) {
      role = "mimics " + robot.links[joint.leader].joint.name;
    } else if (roller != robot.rollers.end()) {
      const bool is_driven = roller->kind != Roller::Kind::kCaster;
      role = is_driven ? "driven wheel" : "caster";
      if (is_driven) wheels.push_back(robot.links[i].name);
    }
    const auto limit = [&](double value) {
      return joint.kind == Joint::Kind::kContinuous ? "-" : fmt::format("{:.3f}", value);
    };
    table.rows.push_back({joint.name, limit(joint.lower), limit(joint.upper),
                          joint.kind == Joint::Kind::kPrismatic ? "m" : "rad", role});
  }
  double mass = 0;
  for (const Link& link : robot.links) mass += link.mass;
  return {"robot",
          fmt::format("Robot {}, of {:.1f} kg.\n{}\n{}", quote(robot.name), mass, describe_choices(robot),
                      table.rows.empty() ? "" : "\n" + table.to_text()),
          {{"head_link", robot.links[robot.head].name},
           {"head_height_m", head_height(robot)},
           {"base", name_of(robot.base_kind())},
           {"foot_link", robot.foot_link},
           {"joints", chain},
           {"wheels", wheels},
           {"mass_kg", mass}},
          robot.warnings};
}

Inspection inspect_poses(PoseLog log, bool is_in_bag) {
  const Trajectory& poses = log.poses;
  double length = 0;
  for (size_t i = 1; i < poses.size(); ++i)
    length += (poses[i].pose.translation - poses[i - 1].pose.translation).norm();
  std::string text = fmt::format("{} poses, along a path of {:.3f} m{}.\n", poses.size(), length,
                                 is_in_bag ? "" : " (if the file is in metres)");
  Json facts{{"count", poses.size()}, {"path_length_m", length}};
  if (log.stamps_ns.empty()) {
    text += "The rows have no stamps.\n";
  } else {
    const auto [first, last] = std::ranges::minmax(log.stamps_ns);
    const double duration = static_cast<double>(static_cast<long double>(last) - first) * 1e-9;
    facts["duration_s"] = duration;
    text += fmt::format("They span {:.3f} s from {:.3f} s", duration, static_cast<double>(first) * 1e-9);
    text += duration > 0 ? fmt::format(", at {:.1f} Hz on average.\n",
                                       static_cast<double>(poses.size() - 1) / duration)
                         : ".\n";
  }
  if (!log.fixed_frame.empty()) {
    text += fmt::format("They are poses {}in the frame {}.\n",
                        log.moving_frame.empty() ? "" : "of " + quote(log.moving_frame) + " ",
                        quote(log.fixed_frame));
    facts["fixed_frame"] = to_utf8(log.fixed_frame);
  }
  if (!log.moving_frame.empty()) facts["moving_frame"] = to_utf8(log.moving_frame);
  if (!is_in_bag)
    text += log.quaternion_is_named ? "The file's layout says how to read its rotations.\n"
                                    : "No header names the columns, so quaternions are read as x y z w.\n";
  std::vector<std::string> warnings = log.warnings;
  return {"poses", text, facts, std::move(warnings), std::move(log)};
}

Inspection inspect(const std::string& source, const std::string& columns, bool wants_poses) {
  if (const auto bag = kRobots.has(source) ? std::nullopt : parse_bag_source(source)) {
    if (bag->part.empty() && !wants_poses) return inspect_bag(bag->path.string());
    return inspect_poses(read_poses(source, {.columns = columns}), true);
  }
  if (is_robot(source)) return inspect_robot(source);
  return inspect_poses(read_poses(source, {.columns = columns}), false);
}

class InspectCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("SOURCE", "", source_,
                 "A URDF, a shipped robot's name, a file of poses, a bag, BAG:/topic or BAG:/tf:PARENT.CHILD",
                 true);
    options.text("--columns", "NAMES", columns_,
                 "Gives the file's header or overrides it, as in t,x,y,z,rx,ry,rz");
    options.text("--out", "FILE.tum", out_, "Write the source's poses as TUM rows");
  }

  int run() override {
    const Inspection found = inspect(source_, columns_, !out_.empty());
    if (!out_.empty()) {
      if (!found.poses)
        throw InputError(
            fmt::format("{}: a {} has no poses to write. Leave out --out.", source_, found.kind));
      std::error_code error;
      const auto bag = parse_bag_source(source_);
      if (std::filesystem::equivalent(bag ? bag->path : std::filesystem::path(source_), out_, error))
        throw InputError(out_ + ": --out would replace the source. Choose another name.");
      write_file(out_, format_poses(found.poses->poses, found.poses->stamps_ns));
    }
    print_warnings(found.warnings);
    Json object{{"format", kFormat}, {"kind", found.kind}};
    object.update(found.facts);
    object["warnings"] = found.warnings;
    print_result(json ? json_line(object) : found.text);
    return 0;
  }

 private:
  std::string source_;
  std::string columns_;
  std::string out_;
};

}  // namespace

std::unique_ptr<Command> make_inspect_command() { return std::make_unique<InspectCommand>(); }

}  // namespace plumbline
