#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include "command_line.hpp"
#include "engine/robot_choices.hpp"
#include "engine/shipped.hpp"
#include "engine/testbed.hpp"
#include "io/text/json.hpp"
#include "io/text/key_file.hpp"
#include "plumbline/calibration_plan.hpp"
#include "plumbline/files.hpp"
#include "report/document.hpp"

namespace plumbline {
namespace {

std::string plan_json(const RobotModel& robot, const CalibrationPlan& plan) {
  Json stops = Json::array();
  for (const PlannedStop& stop : plan.stops) {
    Json joints = Json::object();
    for (int i = 0; i < stop.joints.size(); ++i) joints[robot.chain_joint(i).name] = stop.joints[i];
    stops.push_back({{"turn_rad", stop.turn}, {"drive_m", stop.drive}, {"joints", joints}});
  }
  return json_rows({{"format", kFormat},
                    {"version", version()},
                    {"robot", robot.name},
                    {"floor_readings", plan.floor_readings},
                    {"predicted",
                     {{"position_error_m", plan.predicted.position},
                      {"x_axis_error_rad", plan.predicted.x_axis},
                      {"y_axis_error_rad", plan.predicted.y_axis}}},
                    {"poses", stops}});
}

std::string plan_text(const RobotModel& robot, const CalibrationPlan& plan) {
  const bool drives = plan.floor_readings > 0;
  Table table{.columns = {"stop"}};
  if (drives) table.columns.insert(table.columns.end(), {"turn [rad]", "drive [m]"});
  for (const int link : robot.chain) {
    const Joint& joint = robot.links[link].joint;
    table.columns.push_back(joint.name + (joint.kind == Joint::Kind::kPrismatic ? " [m]" : " [rad]"));
  }
  for (const PlannedStop& stop : plan.stops) {
    auto& row = table.rows.emplace_back(1, std::to_string(table.rows.size() + 1));
    if (drives)
      row.insert(row.end(), {fmt::format("{: .3f}", stop.turn), fmt::format("{: .3f}", stop.drive)});
    for (const double position : stop.joints) row.push_back(fmt::format("{: .3f}", position));
  }
  return fmt::format(
      "{}\nAt each stop, rest and record both poses{}. The plan checks for no collision but with the floor.\n"
      "Predicted mean error: position {:.2f} mm, x axis {:.2f} mrad, y axis {:.2f} mrad.\n",
      table.to_text(), drives ? fmt::format(" and {} floor readings", plan.floor_readings) : "",
      1000 * plan.predicted.position, 1000 * plan.predicted.x_axis, 1000 * plan.predicted.y_axis);
}

class PlanCommand : public Command {
 public:
  void declare(Options& options) override {
    options.text("--robot", "NAME|URDF", robot_, "pepper, pepper_omni, rover or a URDF file", true);
    options.count("--poses", poses_, 3, 500, "Number of stops (default 5)");
    options.text("--head-link", "LINK", head_link_,
                 "The link that carries the device (default: as 'plumbline inspect' shows)");
    options.text("--foot-link", "LINK", robot_keys_.foot_link, "The link on the floor (default: likewise)");
    options.text("--hold", "A=X,B=Y", robot_keys_.hold, "Joints that stay at these positions");
    options.text("--joints", "A,B", joints_,
                 "The joints to move (default: all of an arm, pan and tilt on wheels)");
    options.text("--noise", "POS,ROT,FLOOR", noise_,
                 "The device's sigmas in m, rad and m (default 0.002,0.004,0.02)");
    options.count("--floor-readings", floor_readings_, 1, 1000,
                  "At each stop of a robot that must drive (default 25)");
    options.text("--reach", "METRES", reach_, "How far from its start it may drive (default 1)");
  }

  int run() override {
    const RobotModel robot = robot_keys_.read(kRobots.find(robot_), head_link_);
    print_note(choices_text(robot));
    print_warnings(robot.warnings);
    PlanOptions options{.poses = static_cast<int>(poses_),
                        .floor_readings = static_cast<int>(floor_readings_)};
    options.reach = number_of("--reach", reach_).value_or(options.reach);
    if (!noise_.empty()) {
      const auto sigmas = numbers_of("--noise", noise_, 3, "three sigmas, as in 0.002,0.004,0.02");
      if (std::ranges::min(sigmas) < 0)
        throw InputError("--noise has a negative sigma. Give values of 0 or more.");
      options.noise = {sigmas[0], sigmas[1], sigmas[2]};
    }
    for (const std::string& name : joints_.empty() ? std::vector<std::string>() : split(joints_, ',')) {
      options.joints.push_back(joint_named(robot, "--joints", name));
    }
    const CalibrationPlan plan = plan_calibration(robot, options);
    print_result(json ? plan_json(robot, plan) : plan_text(robot, plan));
    return 0;
  }

 private:
  std::string robot_;
  std::uint64_t poses_ = PlanOptions{}.poses;
  std::string head_link_;
  RobotKeys robot_keys_;
  std::string joints_;
  std::string noise_;
  std::uint64_t floor_readings_ = PlanOptions{}.floor_readings;
  std::string reach_;
};

}  // namespace

std::unique_ptr<Command> make_plan_command() { return std::make_unique<PlanCommand>(); }

}  // namespace plumbline
