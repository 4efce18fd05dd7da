#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/registry.hpp"
#include "engine/shipped.hpp"
#include "geometry/pose_track.hpp"
#include "geometry/statistics.hpp"
#include "io/recordings/recordings.hpp"
#include "io/text/key_file.hpp"
#include "scratch_folder.hpp"
#include "twin.hpp"

namespace plumbline {
namespace {

/// A paragraph as YAML comments.
std::string comment(const std::string& text) {
  constexpr size_t kWidth = 110;
  std::string lines;
  std::string line = "# -";
  for (const std::string& word : split(text, ' ')) {
    if (line.size() + word.size() >= kWidth) lines += std::exchange(line, "#  ") + "\n";
    line += " " + word;
  }
  return lines + line + "\n";
}

/// Whether the head's poses show a motion that the joints do not explain.
bool base_moves(const Trajectory& world_from_head, const PoseTrack& foot_from_head) {
  constexpr double kMoved = 0.1;  // m or rad; beyond what noise and a late log of the joints can feign.
  std::optional<Pose> first_from_world;
  std::vector<double> moves;
  for (const auto& [time, head] : world_from_head) {
    const auto in_foot = foot_from_head.at(time);
    if (!in_foot) continue;
    const Pose world_from_foot = head * in_foot->inverse();
    if (!first_from_world) first_from_world = world_from_foot.inverse();
    const Pose move = *first_from_world * world_from_foot;
    moves.push_back(std::max(move.translation.norm(), rotation_log(move.rotation).norm()));
  }
  return quantile(moves, 0.9) > kMoved;
}

}  // namespace

std::string TwinKey::text() const {
  if (const auto* number = std::get_if<double>(&value)) return yaml_number(*number);
  if (const auto* v = std::get_if<Vector3>(&value))
    return fmt::format("[{}, {}, {}]", yaml_number(v->x()), yaml_number(v->y()), yaml_number(v->z()));
  return std::get<std::string>(value);
}

std::unique_ptr<Setup> replay_setup(const std::vector<TwinKey>& keys, Schema& schema) {
  auto setup = std::ranges::find(experiment_kinds(), "replay", [](const auto& kind) {
                 return std::string(kind.name);
               })->make();
  setup->describe(schema);
  for (const Field& field : schema.fields()) {
    if (field.section() == "noise" && field.kind == Field::Kind::kNumber)
      field.set(field.range.least > 0 ? "1" : "0");  // A ratio or a time constant cannot be 0.
  }
  schema.find("method").set("best");
  schema.find("physics").set("kinematic");
  schema.find("motion.file").set("motion.tum");
  for (const TwinKey& key : keys) schema.find(key.key).set(key.text());
  return setup;
}

OutputFiles twin_files(const Twin& twin) {
  Schema schema;
  const auto setup = replay_setup(twin.keys, schema);
  std::string yaml = "# Written by `plumbline fit`. Edit it as you would any scenario.\n#\n# Assumed:\n";
  for (const std::string& assumption : twin.assumptions) yaml += comment(assumption);
  yaml += comment("Every source of noise that was not fitted is silent.");
  for (const auto& [heading, items] :
       {std::pair("Not determined by the recordings", twin.undetermined()), {"Warnings", twin.warnings}}) {
    if (!items.empty()) yaml += fmt::format("#\n# {}:\n", heading);
    for (const std::string& item : items) yaml += comment(item);
  }
  yaml += fmt::format("\nformat: {}\nexperiment: replay\ndescription: {}\n\n{}", kFormat,
                      yaml_string("A recorded motion, with the mount and the noise fitted to its rig."),
                      schema.to_yaml());
  return {{"scenario.yaml", yaml}, {"motion.tum", format_poses(twin.motion)}};
}

OutputFiles drive_robot(Twin& twin, const std::string& urdf, const std::string& joints,
                        const std::string& head_link) {
  const auto whole = [](const std::string& path) { return std::filesystem::absolute(path).string(); };
  twin.set("robot", kRobots.has(urdf) ? urdf : whole(urdf));
  if (!head_link.empty()) twin.set("head_link", head_link);
  twin.set("motion.joints", whole(joints));
  const RobotModel robot = read_urdf(kRobots.find(urdf), head_link);
  if (base_moves(twin.motion, PoseTrack(read_joint_log(joints, robot).poses))) {
    if (!robot.drives()) {
      throw InputError(
          fmt::format("{}: these joints do not explain the robot's poses, and {} has no wheels. Check that "
                      "both are of one "
                      "run, and name the link that the poses belong to with --head-link.",
                      joints, quote(robot.name)));
    }
    twin.set("motion.kind", "wheels");
  }
  const ScratchFolder scratch;
  write_files(scratch.path(), twin_files(twin));
  Schema schema;
  replay_setup(twin.keys, schema)->prepare(scratch.path());

  std::error_code error;
  if (!std::filesystem::is_regular_file(joints, error)) return {};  // A bag's topic stays where it is.
  twin.set("motion.joints", "joints.csv");
  return {{"joints.csv", read_text(joints).content}};
}

}  // namespace plumbline
