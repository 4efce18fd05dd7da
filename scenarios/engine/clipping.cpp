#include "clipping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.hpp"

namespace plumbline {
namespace {

/// In any SI unit. A sum or a product that meets a limit exactly may round past it.
constexpr double kRounding = 1e-9;

std::string unit_of(const Joint& joint) { return joint.kind == Joint::Kind::kPrismatic ? "m" : "rad"; }

}  // namespace

double top_rim_speed(const RobotModel& robot) {
  if (!robot.wheels) return 0;
  return robot.wheels->radius * std::min(robot.links[robot.wheels->left].joint.max_speed,
                                         robot.links[robot.wheels->right].joint.max_speed);
}

Amount key_amount(const std::string& key, double value) { return {"'" + key + "'", value}; }

void warn_above(KeyWarnings& warnings, const Amount& asked, const Amount& limit, const std::string& unit) {
  if (std::abs(asked.value) <= limit.value + kRounding) return;
  warnings.push_back(
      {asked.source + limit.source,
       fmt::format("The {0:g} {1} from {2} is clipped to the {3:g} {1} of {4}. Ask for less, or "
                   "raise that limit.",
                   std::abs(asked.value), unit, asked.source, limit.value, limit.source)});
}

void warn_beyond_range(KeyWarnings& warnings, const std::string& keys, const Joint& joint, Range asked) {
  if (asked.least >= joint.lower - kRounding && asked.most <= joint.upper + kRounding) return;
  warnings.push_back(
      {keys + joint.name,
       fmt::format("The {:g} to {:g} {} from {} is clipped to the range of the joint {}, {:g} to "
                   "{:g}. Ask for less, or widen the range in the URDF.",
                   asked.least, asked.most, unit_of(joint), keys, quote(joint.name), joint.lower,
                   joint.upper)});
}

Range fit_to_joint(KeyWarnings& warnings, const std::string& keys, const Joint& joint, Range asked,
                   double widest) {
  const double width = std::min({asked.most - asked.least, joint.upper - joint.lower, widest});
  const double least =
      std::max(joint.lower, std::min((asked.least + asked.most - width) / 2, joint.upper - width));
  if (std::abs(least - asked.least) + std::abs(least + width - asked.most) <= kRounding) return asked;
  warnings.push_back({keys + joint.name, fmt::format("The {:g} to {:g} {} from {} becomes {:.3g} to {:.3g}, "
                                                     "to fit the range and the speed of the joint {}.",
                                                     asked.least, asked.most, unit_of(joint), keys, least,
                                                     least + width, quote(joint.name))});
  return {least, least + width};
}

void warn_beyond_speed(KeyWarnings& warnings, const std::string& keys, const Joint& joint, double speed) {
  warn_above(warnings, {keys, speed}, {"the joint " + quote(joint.name) + " in the URDF", joint.max_speed},
             unit_of(joint) + "/s");
}

}  // namespace plumbline
