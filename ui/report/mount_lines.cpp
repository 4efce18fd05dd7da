#include "mount_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "geometry/rotation.hpp"
#include "io/text/text.hpp"

namespace plumbline {
namespace {

std::string printable(const std::string& name) {
  std::string text = to_utf8(name);
  std::ranges::replace_if(
      text, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, '_');
  return text;
}

std::string xml_attribute(const std::string& name) {
  std::string text;
  for (const char letter : printable(name)) {
    const bool special = std::string_view("<>&\"").find(letter) != std::string_view::npos;
    text += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return text;
}

}  // namespace

MountFrames mount_frames(const std::string& head, const std::string& device) {
  MountFrames frames;
  if (!head.empty()) frames.head = head;
  if (!device.empty()) frames.device = device;
  // Trackers often call their own body base_link too, and no frame can be its own parent.
  if (frames.head == frames.device) frames.device = frames.head == "device" ? "tracked_device" : "device";
  return frames;
}

std::string mount_lines(const Pose& head_from_device, const MountFrames& frames) {
  const auto& [rotation, position] = head_from_device;
  const Vector3 angles = roll_pitch_yaw(rotation);
  return fmt::format(
      "ros2 run tf2_ros static_transform_publisher --x {0:.6f} --y {1:.6f} --z {2:.6f} --qx {3:.7f} --qy "
      "{4:.7f} --qz {5:.7f} --qw {6:.7f} --frame-id {10} --child-frame-id {11}\n\n"
      "<joint name=\"device_mount\" type=\"fixed\">\n  <parent link=\"{12}\"/>\n  <child link=\"{13}\"/>\n"
      "  <origin xyz=\"{0:.6f} {1:.6f} {2:.6f}\" rpy=\"{7:.7f} {8:.7f} {9:.7f}\"/>\n</joint>\n",
      position.x(), position.y(), position.z(), rotation.x(), rotation.y(), rotation.z(), rotation.w(),
      angles.x(), angles.y(), angles.z(), shell_word(printable(frames.head)),
      shell_word(printable(frames.device)), xml_attribute(frames.head), xml_attribute(frames.device));
}

}  // namespace plumbline
