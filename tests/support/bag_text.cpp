#include "bag_text.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <fstream>
#include <numeric>
#include <stdexcept>

#include "io/bags/containers/ros2_folder.hpp"
#include "io/bags/messages.hpp"

namespace plumbline {
namespace {

/// The fuzzer links too little of the project to have a Workspace.
class TemporaryFolder {
 public:
  TemporaryFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "plumbline-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("Cannot make " + pattern);
    path_ = pattern;
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code error;
    std::filesystem::remove_all(path_, error);
  }

  std::filesystem::path add(const std::string& name, const std::string& bytes) {
    if (!(std::ofstream(path_ / name, std::ios::binary) << bytes))
      throw std::runtime_error("Cannot write " + name);
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

std::string shown(const PoseMessage& pose) {
  const Vector3& position = pose.fixed_from_moving.translation;
  return fmt::format("{} {}>{} {} {} {}", pose.stamp_ns, pose.fixed_frame, pose.moving_frame, position.x(),
                     position.y(), position.z());
}

std::string decoded(const Topic& topic, Bytes data) {
  const MessageKind kind = kind_of(topic);
  if (PoseMessage pose; kind == MessageKind::kPose && decode(topic, data, pose)) return shown(pose);
  if (std::vector<PoseMessage> poses; kind == MessageKind::kTransforms && decode(topic, data, poses)) {
    std::string text;
    for (const PoseMessage& pose : poses) text += shown(pose) + ";";
    return text;
  }
  if (JointMessage joints; kind == MessageKind::kJoints && decode(topic, data, joints))
    return fmt::format("{} {} {}", joints.stamp_ns, fmt::join(joints.names, ","),
                       fmt::join(joints.positions, ","));
  if (ScanMessage scan; kind == MessageKind::kScan && decode(topic, data, scan))
    return fmt::format("{} {} {}", scan.stamp_ns, scan.frame, fmt::join(scan.scan.ranges, ","));
  return "not decoded";
}

}  // namespace

BagText bag_text(const std::string& bytes) {
  TemporaryFolder folder;
  const auto bag = open_bag(folder.add("input", bytes));
  BagText text;
  for (const Topic& topic : bag->topics()) text.counted += topic.count;
  std::vector<size_t> all(bag->topics().size());
  std::iota(all.begin(), all.end(), 0);
  bag->read(all, [&](const RawMessage& message) {
    const Topic& topic = bag->topics().at(message.topic);
    text.messages.push_back(
        fmt::format("{} {}: {}", message.logged_ns, topic.name, decoded(topic, message.data)));
  });
  text.warnings = bag->warnings();
  if (!(bag->duration() >= 0)) throw std::logic_error("The bag ends before it starts");
  return text;
}

std::string listed_parts(const std::string& metadata) {
  TemporaryFolder folder;
  folder.add("walk_0.db3", "");
  folder.add("walk_1.db3.zstd", "");
  const std::filesystem::path file = folder.add("metadata.yaml", metadata);
  std::string names;
  for (const auto& part : list_ros2_folder(file.parent_path(), file).parts)
    names += part.filename().string() + "\n";
  return names;
}

}  // namespace plumbline
