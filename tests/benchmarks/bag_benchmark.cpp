#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <sstream>

#include "engine/scenario.hpp"
#include "measure.hpp"

namespace plumbline {
namespace {

constexpr std::array kContainers{"ros1", "sqlite3", "mcap"};

bool has_rosbags(benchmark::State& state) {
  if (std::getenv("PLUMBLINE_ROSBAGS_PYTHON") != nullptr) return true;
  state.SkipWithError("set PLUMBLINE_ROSBAGS_PYTHON to a Python that has the package rosbags");
  return false;
}

/// What bag_benchmark.py prints.
std::string rosbags(const Workspace& here, const std::string& arguments) {
  const ShellResult result = here.shell(
      fmt::format("PYTHONPATH={0}/peers \"$PLUMBLINE_ROSBAGS_PYTHON\" -B {0}/benchmarks/bag_benchmark.py {1}",
                  shell_word(PLUMBLINE_SOURCE "/tests"), arguments));
  if (result.status != 0) throw std::runtime_error(result.err);
  return result.out;
}

/// Of the whole command, which must find every pose.
Usage inspect(const Workspace& here, const std::string& bag, int poses) {
  const Usage usage = usage_of(here, fmt::format("plumbline inspect {}:/pose --json >found.json", bag));
  if (nlohmann::json::parse(here.read("found.json")).at("count") != poses)
    throw std::runtime_error("plumbline missed some poses");
  return usage;
}

double rosbags_seconds(const Workspace& here, const std::string& bag, int poses) {
  int count = 0;
  double seconds = 0;
  std::istringstream(rosbags(here, "read " + bag)) >> count >> seconds;
  if (count != poses) throw std::runtime_error("rosbags missed some poses");
  return seconds;
}

const bool kSpeed = measure_once("bags/times_as_fast_as_rosbags", [](benchmark::State& state) {
  if (!has_rosbags(state)) return;
  constexpr int kPoses = 200'000;
  for (const char* container : kContainers) {
    const Workspace here;
    const std::string bag = rosbags(here, fmt::format("write {} {} 0", container, kPoses));
    double ours = INFINITY;
    double theirs = INFINITY;
    for (int i = 0; i < 3; ++i) {
      ours = std::min(ours, inspect(here, bag, kPoses).seconds);
      theirs = std::min(theirs, rosbags_seconds(here, bag, kPoses));
    }
    state.counters[container] = theirs / ours;
    state.counters[fmt::format("{}_our_seconds", container)] = ours;
  }
});

const bool kMemory = measure_once("bags/megabytes_for_poses_among_images", [](benchmark::State& state) {
  if (!has_rosbags(state)) return;
  constexpr int kPoses = 20'000;
  constexpr int kImages = 2'000;  // Of 1 MB each.
  for (const char* container : kContainers) {
    const Workspace here;
    const std::string bag = rosbags(here, fmt::format("write {} {} {}", container, kPoses, kImages));
    const Usage usage = inspect(here, bag, kPoses);
    state.counters[container] = usage.megabytes;
    state.counters[fmt::format("{}_seconds", container)] = usage.seconds;
  }
});

}  // namespace
}  // namespace plumbline
