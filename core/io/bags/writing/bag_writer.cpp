#include "bag_writer.hpp"

#include <fastcdr/Cdr.h>
#include <fastcdr/exceptions/NotEnoughMemoryException.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <optional>

#include "definitions.hpp"

namespace plumbline {
namespace {

using eprosima::fastcdr::Cdr;

constexpr std::array<double, 36> kUnknownCovariance{};

/// A reliable publisher, in the numeric spelling that every release of rosbag2 reads. Times of 0 are
/// defaults.
std::string offered_qos(bool latched) {
  constexpr int kTransientLocal = 1;
  constexpr int kVolatile = 2;
  return fmt::format(
      "- history: 1\n  depth: {}\n  reliability: 1\n  durability: {}\n"
      "  deadline:\n    sec: 0\n    nsec: 0\n  lifespan:\n    sec: 0\n    nsec: 0\n  liveliness: 1\n"
      "  liveliness_lease_duration:\n    sec: 0\n    nsec: 0\n  avoid_ros_namespace_conventions: false",
      latched ? 1 : 100, latched ? kTransientLocal : kVolatile);
}

void put_header(Cdr& cdr, std::int64_t stamp_ns, const std::string& frame) {
  const std::chrono::nanoseconds stamp(stamp_ns == 0 ? 1 : stamp_ns);
  const auto seconds = std::chrono::floor<std::chrono::seconds>(stamp);
  cdr << static_cast<std::int32_t>(seconds.count()) << static_cast<std::uint32_t>((stamp - seconds).count())
      << frame;
}

void put_pose(Cdr& cdr, const Pose& pose) {
  cdr.serializeArray(pose.translation.data(), 3).serializeArray(pose.rotation.coeffs().data(), 4);
}

void put_transform(Cdr& cdr, const PoseMessage& message) {
  put_header(cdr, message.stamp_ns, message.fixed_frame);
  cdr << message.moving_frame;
  put_pose(cdr, message.fixed_from_moving);
}

/// The message's length, if it fits. Fast CDR skips padding, so only a buffer of zeros gives repeatable
/// bytes.
template <typename Fill>
std::optional<size_t> serialize(std::string& zeros, const Fill& fill) {
  eprosima::fastcdr::FastBuffer buffer(zeros.data(), zeros.size());
  Cdr cdr(buffer, Cdr::LITTLE_ENDIANNESS, Cdr::DDS_CDR);
  try {
    cdr.serialize_encapsulation();
    fill(cdr);
  } catch (const eprosima::fastcdr::exception::NotEnoughMemoryException&) {
    return std::nullopt;
  }
  return cdr.getSerializedDataLength();
}

}  // namespace

template <typename Fill>
void BagWriter::add(const std::string& topic, const char* type, const Fill& fill) {
  const auto [channel, is_new] = channels_.try_emplace(topic);
  if (is_new) {
    std::string name = type;
    channel->second = file_.add_channel({topic,
                                         name.insert(name.find('/'), "/msg"),
                                         ros2_definition(type),
                                         {{"offered_qos_profiles", offered_qos(topic == "/tf_static")}}});
  }
  constexpr size_t kLeastBufferBytes = 4096;
  std::optional<size_t> size = serialize(buffer_, fill);
  for (; !size; size = serialize(buffer_, fill))
    buffer_.assign(std::max(kLeastBufferBytes, 2 * buffer_.size()), '\0');
  file_.add_message(channel->second, logged_ns_, {buffer_.data(), *size});
  std::fill_n(buffer_.begin(), *size, '\0');
}

void BagWriter::add_pose(const std::string& topic, const PoseMessage& message) {
  add(topic, "geometry_msgs/PoseStamped", [&](Cdr& cdr) {
    put_header(cdr, message.stamp_ns, message.fixed_frame);
    put_pose(cdr, message.fixed_from_moving);
  });
}

void BagWriter::add_odometry(const std::string& topic, const PoseMessage& message, const PlanarTwist& twist) {
  add(topic, "nav_msgs/Odometry", [&](Cdr& cdr) {
    put_transform(cdr, message);
    cdr << kUnknownCovariance << std::array<double, 6>{twist.forward, twist.sideways, 0, 0, 0, twist.turn}
        << kUnknownCovariance;
  });
}

void BagWriter::add_transforms(const std::string& topic, std::span<const PoseMessage> transforms) {
  add(topic, "tf2_msgs/TFMessage", [&](Cdr& cdr) {
    cdr << static_cast<std::uint32_t>(transforms.size());
    for (const PoseMessage& transform : transforms) put_transform(cdr, transform);
  });
}

void BagWriter::add_joints(const std::string& topic, const JointMessage& message) {
  add(topic, "sensor_msgs/JointState", [&](Cdr& cdr) {
    const std::vector<double> not_measured;  // The velocities and the efforts.
    put_header(cdr, message.stamp_ns, "");
    cdr << message.names << message.positions << not_measured << not_measured;
  });
}

void BagWriter::add_scan(const std::string& topic, const ScanMessage& message) {
  const LaserScan& scan = message.scan;
  // ROS spells a beam with no return as infinity.
  std::vector<float> ranges = scan.ranges;
  const auto max_range = static_cast<float>(scan.max_range);
  std::ranges::replace_if(
      ranges, [&](float range) { return !(range > 0 && range < max_range); }, INFINITY);
  const double last_angle = scan.first_angle + scan.angle_step * (static_cast<double>(ranges.size()) - 1);
  add(topic, "sensor_msgs/LaserScan", [&](Cdr& cdr) {
    put_header(cdr, message.stamp_ns, message.frame);
    // The two zeros are the times between beams and between scans.
    for (const double field :
         {scan.first_angle, last_angle, scan.angle_step, 0.0, 0.0, message.min_range, scan.max_range})
      cdr << static_cast<float>(field);
    cdr << ranges << std::vector<float>();
  });
}

}  // namespace plumbline
