#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

#include "link_tree.hpp"
#include "robot_parts.hpp"

namespace plumbline {
namespace {

constexpr double kHandSize = 0.25;      ///< m from a palm to its last knuckle.
constexpr size_t kFewestArmJoints = 3;  ///< Before a hand.

bool is_called_accessory(const Link& link) {
  return is_called(
      link, {"finger", "fingertip", "thumb",      "gripper", "knuckle", "claw",  "jaw",       "eye",  "eyes",
             "eyelid", "eyelids",   "eyebrow",    "lid",     "brow",    "mouth", "lip",       "ear",  "wheel",
             "caster", "castor",    "suspension", "laser",   "lidar",   "rotor", "propeller", "brush"});
}

bool is_called_leg(const Link& link) {
  return is_called(link, {"leg", "knee", "thigh", "calf", "shank", "ankle", "foot", "sole", "toe", "hip"});
}

/// Ranks the links that could carry the device.
class HeadSearch {
 public:
  explicit HeadSearch(const RobotModel& robot) : robot_(robot), poses_(robot.foot_from_links({})) {
    for (int i = 0; i < std::ssize(robot.links); ++i) {
      const Link& link = robot.links[i];
      above_.push_back(moving_ancestry(robot, i));
      const bool rolls = std::ranges::any_of(robot.rollers, [&](const Roller& roller) {
        return roller.link == i || (moves(link) && hangs_from(robot, roller.link, i));
      });
      unfit_.push_back(i > 0 && (unfit_[link.parent] || rolls ||
                                 (moves(link) && (is_called_accessory(link) || is_finger(i)))));
    }
  }

  /// The fit link that passes a test with the most joints before it, and of those the highest; or -1.
  [[nodiscard]] int farthest(const std::function<bool(int)>& passes) const {
    const auto rank = [&](int i) { return std::tuple(above_[i].size(), poses_[i].translation.z()); };
    int best = -1;
    for (int i = 0; i < std::ssize(robot_.links); ++i) {
      if (!unfit_[i] && passes(i) && (best < 0 || rank(i) >= rank(best))) best = i;
    }
    return best;
  }

  /// Whether it is the second of two joints that pan and tilt, with no arm before them or after.
  [[nodiscard]] bool tilts(int link) const {
    const std::vector<int>& above = above_[link];
    if (!turns(robot_.links[link]) || is_called_leg(robot_.links[link])) return false;
    if (farthest([&](int i) { return i != link && moves(robot_.links[i]) && hangs_from(robot_, i, link); }) >=
        0)
      return false;
    std::vector<int> turning;
    for (const int i : above) {
      if (is_called(robot_.links[i], {"arm", "shoulder", "elbow", "wrist"})) return false;
      if (turns(robot_.links[i])) turning.push_back(i);
    }
    return is_called(robot_.links[link], {"tilt", "ptu", "gimbal"}) ||
           (turning.size() == 2 && is_vertical(turning[0]) != is_vertical(turning[1]));
  }

  [[nodiscard]] bool is_upright(int link) const {
    return (poses_[link].rotation * Vector3::UnitZ()).z() > kParallel;
  }

 private:
  [[nodiscard]] bool is_vertical(int link) const {
    return turns_about_vertical(robot_.links[link], poses_[link]);
  }

  /// Whatever they are called, fingers are short branches side by side at the end of an arm.
  [[nodiscard]] bool is_finger(int link) const {
    if (above_[link].size() <= kFewestArmJoints || is_called(robot_.links[link], {"head", "neck"}))
      return false;
    const int palm = body_of(robot_, robot_.links[link].parent);
    const Vector3& knuckle = poses_[link].translation;
    int branches = 0;
    for (const int part : subtree(robot_, palm)) {
      if (part == palm || !moves(robot_.links[part])) continue;
      if ((poses_[part].translation - knuckle).norm() > kHandSize) return false;
      if (body_of(robot_, robot_.links[part].parent) == palm) ++branches;
    }
    return branches >= 2;
  }

  const RobotModel& robot_;
  std::vector<Pose> poses_;
  std::vector<std::vector<int>> above_;
  std::vector<bool> unfit_;
};

/// The frame for tools on an arm's last body: by its name, or else the one bare link fixed to it.
int flange_of(const RobotModel& robot, int wrist) {
  std::vector<int> parts = subtree(robot, wrist);
  std::erase_if(parts, [&](int part) { return body_of(robot, part) != wrist; });
  for (const std::string_view word : {"tool", "flange", "ee", "eef", "effector"}) {
    for (const int part : parts) {
      if (has_word(robot.links[part].name, {word}) && !is_called_accessory(robot.links[part])) return part;
    }
  }
  std::erase_if(parts,
                [&](int part) { return robot.links[part].parent != wrist || !is_bare(robot.links[part]); });
  return parts.size() == 1 ? parts[0] : wrist;
}

}  // namespace

int find_head(const RobotModel& robot) {
  const HeadSearch search(robot);
  const auto& links = robot.links;
  const int neck = search.farthest([&](int i) {
    return moves(links[i]) && is_called(links[i], {"head", "neck"});
  });
  const auto named =
      std::ranges::find_if(links, [](const Link& link) { return lowercase(link.name) == "head"; });
  if (named != links.end()) {
    const int head = static_cast<int>(named - links.begin());
    return neck >= 0 && hangs_from(robot, neck, head) ? neck : head;
  }
  if (neck >= 0) return neck;
  if (const int unit = search.farthest([&](int i) { return search.tilts(i); }); unit >= 0) return unit;
  const int wrist = search.farthest([&](int i) {
    return moves(links[i]) &&
           std::ranges::none_of(subtree(robot, i), [&](int j) { return is_called_leg(links[j]); }) &&
           !is_called_leg(links[body_of(robot, links[i].parent)]);
  });
  if (wrist >= 0) return flange_of(robot, wrist);
  return std::max(0, search.farthest([&](int i) {
    return body_of(robot, i) == 0 && search.is_upright(i) &&
           !is_called(links[i], {"wheel", "caster", "castor"});
  }));
}

}  // namespace plumbline
