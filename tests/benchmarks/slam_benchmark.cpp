#include <fmt/format.h>

#include "io/recordings/carmen_log.hpp"
#include "measure.hpp"
#include "report/reproduce/reproduce.hpp"

namespace plumbline {
namespace {

std::string csail() { return shell_word(dataset("laser/csail/csail-raw-1051.clf")); }

/// Grid FastSLAM with the same particles and cells. Its proposal is scan matching too.
constexpr const char* kMrptSettings = R"([MappingApplication]
rawlog_file=log.rawlog
rawlog_offset=0
logOutput_dir=mrpt
LOG_FREQUENCY=100000
GENERATE_LOG_JOINT_H=0
GENERATE_LOG_INFO=0
SAVE_POSE_LOG=0
SAVE_MAP_IMAGES=0
SAVE_3D_SCENE=0
CAMERA_3DSCENE_FOLLOWS_ROBOT=0
SHOW_PROGRESS_IN_WINDOW=0
insertionLinDistance=0.08
insertionAngDistance_deg=3
localizeLinDistance=0.08
localizeAngDistance_deg=3
PF_algorithm=2
adaptiveSampleSize=0
sampleSize=30
BETA=0.5
resamplingMethod=3
pfOptimalProposal_mapSelection=0
occupancyGrid_count=1
[MappingApplication_occupancyGrid_00_creationOpts]
resolution=0.05
[MappingApplication_occupancyGrid_00_insertOpts]
maxDistanceInsertion=30
[MappingApplication_occupancyGrid_00_likelihoodOpts]
likelihoodMethod=4
)";

const bool kCsail = measure_once("slam/csail_beside_mrpt", [](benchmark::State& state) {
  const Workspace here;
  const Usage ours = usage_of(here, "plumbline slam --out out " + csail());
  state.counters["seconds"] = ours.seconds;
  state.counters["megabytes"] = ours.megabytes;
  if (here.shell("command -v rbpf-slam && command -v rawlog_with_actions").status != 0)
    return state.SetLabel(
        "to compare with rbpf-slam, install mrpt-apps and libmrpt-obs-dev, then run cmake again");
  here.write("mrpt.ini", kMrptSettings);
  usage_of(here, "carmen2rawlog -q -i " + csail() + " -o scans.rawlog");
  usage_of(here, "rawlog_with_actions scans.rawlog log.rawlog");
  const Usage peer = usage_of(here, "rbpf-slam mrpt.ini </dev/null");
  state.counters["times_faster_than_rbpf_slam"] = peer.seconds / ours.seconds;
  // The peer has one thread.
  state.counters["the_same_on_one_thread"] =
      peer.seconds / usage_of(here, "plumbline slam --jobs 1 --out alone " + csail()).seconds;
  state.counters["rbpf_slam_megabytes"] = peer.megabytes;
});

const bool kGrowth = measure_once("slam/ten_times_the_scans", [](benchmark::State& state) {
  // The first 300 scans there and back again, so that the floor stays the same.
  const LaserLog log = parse_carmen_log(read_text(dataset("laser/csail/csail-raw-1051.clf")));
  const Workspace here;
  const auto usage_for = [&](int passes) {
    std::string text;
    for (int i = 0; i < 300 * passes; ++i) {
      LaserRow row = log.rows[i / 300 % 2 == 0 ? i % 300 : 299 - i % 300];
      row.scan.time = i;
      text += carmen_row(row.scan, row.odom_from_foot);
    }
    here.write("log.clf", text);
    return usage_of(here, "plumbline slam log.clf --out out");
  };
  const Usage once = usage_for(1);
  const Usage tenfold = usage_for(10);
  state.counters["times_the_time"] = tenfold.seconds / once.seconds;
  state.counters["megabytes_once"] = once.megabytes;
  state.counters["megabytes_tenfold"] = tenfold.megabytes;
});

const bool kSpace = measure_once("slam/intelligent_space", [](benchmark::State& state) {
  state.counters["seconds_a_trial"] = usage_of(Workspace(), "plumbline run intelligent_space").seconds;
  const Study study("intelligent_space", {}, 12, {"fixed_sensors=none,known,unknown"});
  for (size_t cell = 0; cell < 3; ++cell)
    state.counters["path_rms_m_" + study.results().plan().cells()[cell].values[0]] =
        study.summary("path_rms_m", cell).mean;
  state.counters["scanner_position_m"] = study.summary("sensor_position_error_m", 2).mean;
  state.counters["scanner_heading_rad"] = study.summary("sensor_heading_error_rad", 2).mean;
});

}  // namespace
}  // namespace plumbline
