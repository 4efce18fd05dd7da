#include "relations.hpp"

#include "geometry/statistics.hpp"
#include "io/text/table_reader.hpp"
#include "plumbline/files.hpp"

namespace plumbline {

double mean_relation_error(const std::filesystem::path& trajectory, const std::filesystem::path& relations) {
  const Trajectory poses = read_poses(trajectory).poses;
  const auto at = [&](double time) {
    return std::ranges::find_if(poses,
                                [&](const StampedPose& pose) { return std::abs(pose.time - time) < 2e-5; });
  };
  const Text text = read_text(relations);
  std::vector<double> errors;
  for (TableReader table(text); table.next(std::array{0, 1, 2, 3}, std::nullopt);) {
    const auto from = at(table.value(0));
    const auto to = at(table.value(1));
    if (from == poses.end() || to == poses.end()) continue;
    errors.push_back(
        ((from->pose.inverse() * to->pose).translation - Vector3(table.value(2), table.value(3), 0)).norm());
  }
  return errors.size() < 100 ? INFINITY : mean(errors);
}

}  // namespace plumbline
