#include "paired_recordings.hpp"

#include <fmt/format.h>

#include "stops.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

PairedRecordings pair_stops(const CalibrationData& data, const CalibrationOptions& options) {
  PairedRecordings paired{.clock = {options.time_offset.value_or(0)}, .evidence = evidence_at_rest(data)};
  if (!options.time_offset && options.pairing == Pairing::kAuto && !paired.evidence.matches.empty())
    paired.clock.time_offset = data.world_from_head[0].time - data.map_from_device[0].time;
  return paired;
}

PairedRecordings pair_streams(const CalibrationData& data, const CalibrationOptions& options) {
  PairedRecordings paired;
  const Streams& streams = paired.streams.emplace(data);
  paired.warnings = streams.warnings();
  paired.clock = options.time_offset ? ClockSearch{*options.time_offset} : search_clock_offset(streams);
  if (paired.clock.rival) {
    paired.warnings.push_back(fmt::format(
        "The motion repeats itself, and a clock offset of {:.2f} s fits about as well, perhaps with another "
        "mount. Check the offset, give it with --time-offset, or record an irregular motion.",
        *paired.clock.rival));
  }
  paired.evidence = evidence_in_time(streams, paired.clock.time_offset, kStreamPairing.start_matches);
  return paired;
}

}  // namespace

PairedRecordings pair_recordings(const CalibrationData& data, const CalibrationOptions& options) {
  return taken_at_rest(data, options) ? pair_stops(data, options) : pair_streams(data, options);
}

}  // namespace plumbline
