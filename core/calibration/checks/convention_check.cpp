#include "convention_check.hpp"

#include <algorithm>
#include <array>

#include "geometry/statistics.hpp"
#include "tuning.hpp"

namespace plumbline {
namespace {

constexpr const MisreadingTuning& kTuning = kMisreadingTuning;

Readings inverting(Readings readings, bool robot, bool device) {
  readings.robot.inverted ^= robot;
  readings.device.inverted ^= device;
  return readings;
}

Readings mirroring(Readings readings, bool robot, bool device) {
  readings.robot.left_handed ^= robot;
  readings.device.left_handed ^= device;
  return readings;
}

struct Candidate {
  Readings readings;
  int slips = 0;  ///< How many separate mistakes it supposes.
  double misfit = INFINITY;
};

/// Every other way to read the files, except that only the device is mirrored: the robot would fit the same.
std::vector<Candidate> candidates_for(const Readings& given) {
  std::vector<Candidate> candidates;
  for (const int robot_shift : {0, 1, 3}) {
    for (const int device_shift : {0, 1, 3}) {
      Readings ordered = given;
      const auto shift = [](FileReading& file, int places) {
        file.quaternion_order = (file.quaternion_order + places) % kQuaternionOrders;
        return places == 0                       ? 0
               : file.quaternion_order > kWFirst ? 2
                                                 : 1;  // An order without a name takes two.
      };
      const int robot_slips = shift(ordered.robot, robot_shift);
      const int device_slips = shift(ordered.device, device_shift);
      // One logger writes both files in one order.
      const int slips =
          robot_shift == device_shift ? std::max(robot_slips, device_slips) : robot_slips + device_slips;
      for (const int mirrors : {0, 1}) {
        const Readings handed = mirroring(ordered, false, mirrors == 1);
        if (slips + mirrors > 0) candidates.push_back({handed, slips + mirrors});
        candidates.push_back({inverting(handed, true, false), slips + mirrors + 1});
        candidates.push_back({inverting(handed, false, true), slips + mirrors + 1});
      }
    }
  }
  return candidates;
}

/// The typical residuals of a robust fit: translation, then rotation.
Vector2 misfits(std::vector<PairedMove> motions) {
  const MountEstimate estimate = robust_start(motions).estimate;
  // A mistake in planar data spoils only the turns, or only the drives, so the median could miss it.
  std::array<std::vector<double>, 2> sizes;
  for (const PairedMove& motion : motions) {
    const Vector6 residual = motion_residual(motion, estimate);
    sizes[0].push_back(residual.head<3>().norm());
    sizes[1].push_back(residual.tail<3>().norm());
  }
  return {quantile(sizes[0], kTuning.misfit_quantile) + kTuning.least_misfit,
          quantile(sizes[1], kTuning.misfit_quantile) + kTuning.least_misfit};
}

/// A sample of the motions, to be read in several ways.
class Trial {
 public:
  Trial(const Evidence& evidence, const Readings& given)
      : evidence_(evidence), given_(given), motions_(thinned(evidence.motions, kTuning.motions)) {}

  [[nodiscard]] size_t independent_motions() const {
    return std::min(motions_.size(), evidence_.matches.size() - 1);
  }

  [[nodiscard]] double misfit(const Readings& readings) const {
    std::vector<PairedMove> motions = motions_;
    for (PairedMove& motion : motions) {
      std::array<Match, 2> ends{evidence_.matches[motion.first], evidence_.matches[motion.second]};
      for (Match& end : ends) {
        end.world_from_head = reread(end.world_from_head, given_.robot, readings.robot);
        end.map_from_device = reread(end.map_from_device, given_.device, readings.device);
      }
      motion = make_motion(ends, 0, 1);
    }
    return log_misfit(std::move(motions));
  }

  [[nodiscard]] Vector2 misfits_as_read() const { return misfits(motions_); }

  /// Those of a reading that explains nothing.
  [[nodiscard]] Vector2 blind_misfits() const {
    std::vector<double> travels;
    std::vector<double> turns;
    for (const PairedMove& motion : motions_) {
      travels.push_back(motion.device.translation.norm());
      turns.push_back(motion.turn.norm());
    }
    return {quantile(travels, kTuning.misfit_quantile), quantile(turns, kTuning.misfit_quantile)};
  }

 private:
  const Evidence& evidence_;
  const Readings& given_;
  std::vector<PairedMove> motions_;
};

/// Adds a reading that fits, and those that must then fit too.
void add_with_twins(const Readings& found, const Readings& given, std::vector<Readings>& suspects) {
  const bool inverts =
      found.robot.inverted != given.robot.inverted || found.device.inverted != given.device.inverted;
  const bool mirrors = found.device.left_handed != given.device.left_handed;
  for (const bool mirror : {false, mirrors}) {
    for (const bool invert : {false, inverts}) {
      const Readings twin = inverting(mirroring(found, mirror, mirror), invert, invert);
      if (std::ranges::find(suspects, twin) == suspects.end()) suspects.push_back(twin);
    }
  }
}

}  // namespace

double log_misfit(std::vector<PairedMove> motions) { return std::log(misfits(std::move(motions)).prod()); }

double misfit_margin(size_t motions) { return std::log(kTuning.least_gain) + kTuning.chance_gain / motions; }

Misreading find_wrong_axes(const Evidence& evidence, const Readings& given) {
  const Trial trial(evidence, given);
  if (trial.independent_motions() < 3) return {};
  const Vector2 residuals = trial.misfits_as_read();
  const bool fits_poorly = (residuals.array() > kTuning.poor_fit * trial.blind_misfits().array()).any();
  const double as_read = std::log(residuals.prod());
  const double margin = misfit_margin(trial.independent_motions());
  std::vector<Candidate> candidates = candidates_for(given);
  const auto best_of = [&](bool single) {
    for (Candidate& candidate : candidates) {
      if ((candidate.slips == 1) == single) candidate.misfit = trial.misfit(candidate.readings);
    }
    return std::ranges::min(candidates, {}, &Candidate::misfit).misfit;
  };
  double best = best_of(true);
  if (best < as_read - margin || fits_poorly) best = best_of(false);
  if (!(best < as_read - margin)) return {.has_no_rival = best > as_read + margin};

  // Of the readings that fit alike, those that suppose the fewest mistakes.
  std::erase_if(candidates,
                [&](const Candidate& candidate) { return !(candidate.misfit <= best + margin / 2); });
  const int fewest = std::ranges::min(candidates, {}, &Candidate::slips).slips;
  std::erase_if(candidates, [&](const Candidate& candidate) { return candidate.slips > fewest; });
  Misreading misreading;
  for (const Candidate& candidate : candidates)
    add_with_twins(candidate.readings, given, misreading.suspects);
  // Left-handed devices are common and left-handed robots rare, but either file is often inverted.
  const Readings& first = misreading.suspects.front();
  misreading.first_will_do = candidates.size() == 1 && first.robot.inverted == given.robot.inverted &&
                             first.device.inverted == given.device.inverted;
  // Dropping an option comes before adding one.
  std::ranges::stable_sort(misreading.suspects, {}, [](const Readings& readings) {
    return readings.robot.inverted || readings.device.inverted;
  });
  return misreading;
}

std::optional<Readings> find_wrong_unit(const Start& start, const Readings& given) {
  Readings mended = given;
  if (std::abs(std::log(start.estimate.scale / 1000)) < kTuning.unit_tolerance)
    mended.device.scale /= 1000;
  else if (std::abs(std::log(start.estimate.scale * 1000)) < kTuning.unit_tolerance)
    mended.robot.scale /= 1000;
  else
    return std::nullopt;
  return mended;
}

std::vector<Readings> untested_inversions(const Evidence& evidence, const Readings& given) {
  if (!evidence.at_rest) return {};
  std::vector<Readings> rivals{inverting(given, false, true), inverting(given, true, false)};
  const Trial trial(evidence, given);
  // A half turn about their common normal reverses any two screws, so three poses always fit both ways.
  if (trial.independent_motions() < 3) return rivals;
  if (trial.misfit(rivals[0]) < trial.misfit(given) + kTuning.chance_gain / trial.independent_motions())
    return rivals;
  return {};
}

std::optional<Readings> likelier_inversion(const Evidence& evidence, const Calibration& calibration,
                                           const Readings& given) {
  const double length = calibration.head_from_device.translation.norm();
  if (length < kTuning.usual_mount || !calibration.unobservable.empty() || !evidence.floor.empty())
    return std::nullopt;
  // Inverting both files exchanges the mount with the map's pose in the world.
  std::vector<double> lengths;
  std::vector<double> angles;
  for (const PairedMove& motion : thinned(evidence.motions, kTuning.motions)) {
    const Match& match = evidence.matches[motion.first];
    const Pose world_from_map =
        match.world_from_head * calibration.head_from_device * match.map_from_device.inverse();
    lengths.push_back(world_from_map.translation.norm());
    angles.push_back(rotation_angle(world_from_map.rotation));
  }
  const double other = median(lengths);
  const bool one_frame = other < kTuning.same_frame && median(angles) < kTuning.same_frame;
  if (one_frame || other > kTuning.usual_mount || other > kTuning.shorter_mount * length) return std::nullopt;
  return inverting(given, true, true);
}

}  // namespace plumbline
