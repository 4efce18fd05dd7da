#include "command_line.hpp"
#include "estimator_options.hpp"

namespace plumbline {

std::unique_ptr<Command> make_reproduce_command();
std::unique_ptr<Command> make_run_command();
std::unique_ptr<Command> make_sweep_command();
std::unique_ptr<Command> make_gui_command();
std::unique_ptr<Command> make_calibrate_command();
std::unique_ptr<Command> make_fit_command();
std::unique_ptr<Command> make_localize_command();
std::unique_ptr<Command> make_plan_command();
std::unique_ptr<Command> make_navigate_command();
std::unique_ptr<Command> make_slam_command();
std::unique_ptr<Command> make_inspect_command();
std::unique_ptr<Command> make_scenarios_command();

}  // namespace plumbline

int main(int argc, char** argv) {
  using namespace plumbline;
  return run_command_line(
      argc, argv,
      {
          {"reproduce", "Write the papers' tables and figures", "plumbline reproduce --out results",
           make_reproduce_command},
          {"run", "Run one trial of a scenario",
           "plumbline run head_shake --set noise.joint_lag=0.1 --out shake",
           [] { return with_estimator_options(make_run_command()); }},
          {"sweep", "Run many trials, over a grid of settings",
           "plumbline sweep two_way --trials 1000 --set physics=kinematic --vary "
           "noise.device_position=log:0.0005:0.008:5 --out study",
           [] { return with_estimator_options(make_sweep_command()); }},
          {"gui", "Watch, scrub and tweak a scenario in a window",
           "plumbline gui loose_mount --seed 3 --trial 7",
           [] { return with_estimator_options(make_gui_command()); }},
          {"calibrate", "Find the device's pose on the robot from two recordings",
           "plumbline calibrate --robot robot.tum --device device.tum --out mount", make_calibrate_command},
          {"fit", "Fit the simulator to two recordings, and predict the calibration's error",
           "plumbline fit --robot robot.tum --device device.tum --out rig", make_fit_command},
          {"localize", "Find the robot's footprint from recorded joints and device poses",
           "plumbline localize --head head.tum --device device.tum --calibration mount/calibration.json "
           "--plot foot.svg --out foot.tum",
           make_localize_command},
          {"plan", "Choose the poses that calibrate a robot best", "plumbline plan --robot pepper --poses 8",
           make_plan_command},
          {"navigate", "Simulate a trip on your own floor plan",
           "plumbline navigate map.yaml --start=-2,3,0 --goal 10,4 --robot rover --out trip",
           make_navigate_command},
          {"slam", "Build a map from a ROS bag or a CARMEN laser log",
           "plumbline slam robot.clf --particles 30 --out map", make_slam_command},
          {"inspect", "Say what is understood of a robot or a recording", "plumbline inspect pepper",
           make_inspect_command},
          {"scenarios", "List the shipped scenarios, or copy one out to edit",
           "plumbline scenarios head_shake --out mine.yaml", make_scenarios_command},
      });
}

#ifdef __SANITIZE_ADDRESS__
/// Keeps the plug-ins of Open MPI and the graphics drivers loaded. Once they are gone, the leak check can
/// neither see what they hold nor name them.
extern "C" int dlclose(void* /*library*/) { return 0; }
#endif
