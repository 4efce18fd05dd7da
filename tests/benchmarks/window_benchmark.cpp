#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "engine/scenario.hpp"
#include "engine/shipped.hpp"
#include "measure.hpp"

namespace plumbline {
namespace {

const std::string kOnDisplay = "LIBGL_ALWAYS_SOFTWARE=1 xvfb-run -a -s '-screen 0 1280x720x24' ";

const bool kFrames = measure_once("window/frames_per_second", [](benchmark::State& state) {
  for (const std::string& name : kScenarios.names()) {
    const auto result = nlohmann::json::parse(
        Workspace().shell(kOnDisplay + "plumbline gui --benchmark --at 60 " + name).out);
    state.counters[name] = result.at("frames_per_second").get<double>();
    state.counters["empty_window"] = result.at("empty_frames_per_second").get<double>();
  }
});

const bool kMeshes = measure_once("window/makers_robots", [](benchmark::State& state) {
  const std::filesystem::path robots = dataset("robots");
  for (const auto& [name, urdf] :
       {std::pair("pr2", "pr2/example-robot-data/robots/pr2_description/urdf/pr2.urdf"),
        {"husky", "husky/husky_description/urdf/husky.urdf"},
        {"stretch", "stretch/stretch_urdf/RE1V0/stretch_description_RE1V0_tool_stretch_gripper.urdf"}}) {
    const auto result =
        nlohmann::json::parse(Workspace()
                                  .shell(kOnDisplay + "plumbline gui --benchmark horizontal --set robot=" +
                                         shell_word(robots / urdf))
                                  .out);
    state.counters[name] = result.at("frames_per_second").get<double>();
    state.counters["empty_window"] = result.at("empty_frames_per_second").get<double>();
  }
});

const bool kPaused = measure_once("window/paused", [](benchmark::State& state) {
  const Workspace here;
  here.write("idle.sh",
             "plumbline gui head_shake --set duration=3600 --at 5 & ticks() { awk '{print $14 + $15}' "
             "/proc/$!/stat; }\n"
             "sleep 4; before=$(ticks); sleep 4; echo $(( ($(ticks) - before) * 1000 / $(getconf CLK_TCK) "
             ")); kill $!");
  state.counters["percent_of_a_core"] = std::stod(here.shell(kOnDisplay + "bash idle.sh").out) / 40;
});

}  // namespace
}  // namespace plumbline
