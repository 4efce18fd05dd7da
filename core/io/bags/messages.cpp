#include "messages.hpp"

#include <fastcdr/Cdr.h>
#include <fastcdr/FastCdr.h>
#include <fastcdr/exceptions/NotEnoughMemoryException.h>

#include <array>
#include <bit>
#include <type_traits>

namespace plumbline {
namespace {

namespace cdr = eprosima::fastcdr;
using TooShort = cdr::exception::NotEnoughMemoryException;

static_assert(std::endian::native == std::endian::little, "ROS 1 messages are read in the host's byte order");

constexpr size_t kEncapsulationBytes = 4;
// The least that an entry of a list takes, which bounds the length that the list may declare.
constexpr size_t kLeastTextBytes = 4;
constexpr size_t kLeastTransformBytes = 8 + 2 * kLeastTextBytes + 7 * sizeof(double);

/// A message's fields in turn. ROS 1's layout is CDR without padding, which Fast CDR calls FastCdr.
template <class Stream>
class Fields {
 public:
  template <class... ByteOrder>
  explicit Fields(Bytes data, ByteOrder... order)
      : buffer_(const_cast<char*>(reinterpret_cast<const char*>(data.data())), data.size()),
        stream_(buffer_, order...) {}

  template <class Value>
  Value next() {
    Value value{};
    stream_.deserialize(value);
    return value;
  }

  /// The length of a list, if what is left of the message can hold it.
  size_t length(size_t entry_bytes) {
    const size_t count = next<std::uint32_t>();
    if (count > (buffer_.getBufferSize() - stream_.getSerializedDataLength()) / entry_bytes)
      throw TooShort("a list is longer than its message");
    return count;
  }

  template <class List>
  void list(List& values) {
    values.resize(length(sizeof(typename List::value_type)));
    if (!values.empty()) stream_.deserializeArray(values.data(), values.size());
  }

  void text(std::string& text) {
    list(text);
    if (!text.empty() && text.back() == '\0') text.pop_back();
  }

  void frame(std::string& name) {
    text(name);
    if (name.starts_with('/')) name.erase(0, name.find_first_not_of('/'));
  }

  /// Gives the stamp in nanoseconds.
  std::int64_t header(std::string& frame_name) {
    constexpr bool kRos1 = std::is_same_v<Stream, cdr::FastCdr>;
    if constexpr (kRos1) next<std::uint32_t>();  // The sequence number.
    const std::int64_t seconds = next<std::conditional_t<kRos1, std::uint32_t, std::int32_t>>();
    const std::int64_t nanoseconds = next<std::uint32_t>();
    frame(frame_name);
    return seconds * 1'000'000'000 + nanoseconds;
  }

  void stamped_pose(bool has_child, PoseMessage& message) {
    message.stamp_ns = header(message.fixed_frame);
    if (has_child)
      frame(message.moving_frame);
    else
      message.moving_frame.clear();
    stream_.deserializeArray(message.fixed_from_moving.translation.data(), 3);
    stream_.deserializeArray(message.fixed_from_moving.rotation.coeffs().data(), 4);  // x, y, z, w in both.
  }

 private:
  cdr::FastBuffer buffer_;
  Stream stream_;
};

template <class Read>
bool read_fields(const Topic& topic, Bytes data, const Read& read) {
  if (data.size() < kEncapsulationBytes) return false;
  try {
    if (topic.encoding == MessageEncoding::kRos1) {
      Fields<cdr::FastCdr> fields(data);
      read(fields);
      return true;
    }
    // Plain CDR starts with 0 0 if it is big-endian, and with 0 1 if it is little-endian.
    if (topic.encoding != MessageEncoding::kCdr || data[0] != std::byte{0} || data[1] > std::byte{1})
      return false;
    Fields<cdr::Cdr> fields(data.subspan(kEncapsulationBytes),
                            data[1] == std::byte{1} ? cdr::Cdr::LITTLE_ENDIANNESS : cdr::Cdr::BIG_ENDIANNESS);
    read(fields);
    return true;
  } catch (const TooShort&) {
    return false;
  }
}

bool has_child_frame(std::string_view type) {
  return type == "nav_msgs/Odometry" || type == "geometry_msgs/TransformStamped";
}

}  // namespace

MessageKind kind_of(const Topic& topic) {
  const std::string_view type = topic.type;
  if (topic.encoding == MessageEncoding::kOther) return MessageKind::kOther;
  if (has_child_frame(type) || type == "geometry_msgs/PoseStamped" ||
      type == "geometry_msgs/PoseWithCovarianceStamped")
    return MessageKind::kPose;
  if (type == "tf2_msgs/TFMessage" || type == "tf/tfMessage") return MessageKind::kTransforms;
  if (type == "sensor_msgs/JointState") return MessageKind::kJoints;
  if (type == "sensor_msgs/LaserScan") return MessageKind::kScan;
  return MessageKind::kOther;
}

bool decode(const Topic& topic, Bytes data, PoseMessage& message) {
  return kind_of(topic) == MessageKind::kPose && read_fields(topic, data, [&](auto& fields) {
           fields.stamped_pose(has_child_frame(topic.type), message);
         });
}

bool decode(const Topic& topic, Bytes data, std::vector<PoseMessage>& transforms) {
  if (kind_of(topic) != MessageKind::kTransforms) return false;
  return read_fields(topic, data, [&](auto& fields) {
    transforms.resize(fields.length(kLeastTransformBytes));
    for (PoseMessage& transform : transforms) fields.stamped_pose(true, transform);
  });
}

bool decode(const Topic& topic, Bytes data, JointMessage& message) {
  if (kind_of(topic) != MessageKind::kJoints) return false;
  return read_fields(topic, data, [&](auto& fields) {
    std::string frame;
    message.stamp_ns = fields.header(frame);
    message.names.resize(fields.length(kLeastTextBytes));
    for (std::string& name : message.names) fields.text(name);
    fields.list(message.positions);
  });
}

bool decode(const Topic& topic, Bytes data, ScanMessage& message) {
  if (kind_of(topic) != MessageKind::kScan) return false;
  return read_fields(topic, data, [&](auto& fields) {
    message.stamp_ns = fields.header(message.frame);
    std::array<float, 7> values{};
    for (float& value : values) value = fields.template next<float>();
    const auto [angle_min, angle_max, angle_step, beam_time, scan_time, range_min, range_max] = values;
    message.scan.first_angle = angle_min;
    message.scan.angle_step = angle_step;
    message.scan.max_range = range_max;
    message.min_range = range_min;
    fields.list(message.scan.ranges);
  });
}

}  // namespace plumbline
