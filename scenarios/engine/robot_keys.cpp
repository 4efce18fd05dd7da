#include "robot_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/robots/urdf_reader.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"

namespace plumbline {
namespace {

std::vector<HeldJoint> held_joints(const std::string& list) {
  std::vector<HeldJoint> held;
  for (const std::string& item : list_items(list)) {
    const std::vector<std::string> sides = split(item, '=');
    const double position = sides.size() == 2 ? parse_number(trim(sides[1])).value_or(NAN) : NAN;
    if (!std::isfinite(position)) {
      throw InputError(
          fmt::format("'hold' has {}. Write JOINT=POSITION, as in arm_1=0.2,arm_2=-1.3.", quote(item)));
    }
    const std::string name(trim(sides[0]));
    if (std::ranges::count(held, name, &HeldJoint::name) > 0)
      throw InputError(fmt::format("'hold' has {} twice. List each joint once.", quote(name)));
    held.push_back({name, position});
  }
  return held;
}

}  // namespace

void RobotKeys::describe_links(Schema& schema) {
  schema.text("foot_link", foot_link, "The link on the floor that the odometry follows; empty to find it.");
  schema.text("hold", hold, "Joints that stay at given positions, as in arm_1=0.2,arm_2=-1.3.");
}

void RobotKeys::describe_base(Schema& schema) {
  schema.choice("base.kind", base_kind, {"auto", "fixed", "differential", "skid", "holonomic"},
                "How it drives; auto tells by the wheels.");
}

RobotModel RobotKeys::read(const std::filesystem::path& path, const std::string& head_link) const {
  RobotChoices choices{.head_link = head_link, .foot_link = foot_link, .held = held_joints(hold)};
  if (base_kind > 0) choices.base = static_cast<BaseKind>(base_kind - 1);
  return read_robot(path, choices);
}

}  // namespace plumbline
