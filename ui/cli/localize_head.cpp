#include "localize_head.hpp"

#include <fmt/format.h>

#include "correction/head_check.hpp"
#include "recording_options.hpp"

namespace plumbline {

PoseLog read_head(const std::string& path, const std::string& choice, Localization& run) {
  const RecordingConventions& mends = run.calibration.robot_mended;
  const std::vector<std::string> words = mends_in_words(mends);
  if (words.empty() || choice == "skip") return read_poses(path);
  RecordingOptions options("head", path);
  options.adopt(mends);
  const auto applied = [&](PoseLog log) {
    run.head_mends = words;
    return log;
  };
  if (choice == "apply") return applied(options.read());

  std::optional<PoseLog> mended;
  try {
    mended = options.read();
  } catch (const InputError&) {
    return read_poses(path);
  }
  std::optional<PoseLog> plain;
  try {
    plain = read_poses(path);
  } catch (const InputError&) {
    return applied(std::move(*mended));
  }
  const auto likelier = likelier_head(plain->poses, mended->poses, run.log, run.calibration.head_from_device);
  if (!likelier) {
    throw NoAnswer(
        fmt::format("The calibration read the robot's poses with {}, and the motion does not show whether {} "
                    "needs the same. "
                    "Give --head-mends apply or --head-mends skip.",
                    fmt::join(words, "; "), path));
  }
  return *likelier == HeadReading::kFirst ? std::move(*plain) : applied(std::move(*mended));
}

}  // namespace plumbline
