#include "ros2_part.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bag_limits.hpp"
#include "compression.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"

namespace plumbline {

bool starts_zstd_frame(Bytes bytes) { return as_text(bytes).starts_with("\x28\xB5\x2F\xFD"); }

size_t Ros2Part::declare_topic(std::string_view name, std::string_view type, std::string_view encoding) {
  if (std::max(name.size(), type.size()) > limits::kNameBytes) {
    fail(fmt::format("a topic's name or type is longer than the limit of {} bytes. The file may be damaged.",
                     limits::kNameBytes));
  }
  MessageEncoding known = MessageEncoding::kOther;
  if (encoding == "cdr") known = MessageEncoding::kCdr;
  if (encoding == "ros1") known = MessageEncoding::kRos1;
  const size_t topic = add_topic(to_utf8(std::string(name)), to_utf8(std::string(type)), known);
  if (topics_.size() > limits::kTopics)
    fail(fmt::format("it has more than the limit of {} topics. Filter the bag first.", limits::kTopics));
  return topic;
}

void Ros2Part::note_time(std::int64_t logged_ns) {
  logged_ns = std::max<std::int64_t>(logged_ns, 0);  // So that a duration cannot overflow.
  first_ns_ = has_time_ ? std::min(first_ns_, logged_ns) : logged_ns;
  last_ns_ = std::max(last_ns_, logged_ns);
  has_time_ = true;
}

void Ros2Part::deliver(RawMessage message, const MessageVisitor& visit) {
  // The bytes tell, so that a part reads the same without its metadata.yaml.
  const Topic& topic = topics_[message.topic];
  if (topic.encoding == MessageEncoding::kCdr && starts_zstd_frame(message.data)) {
    if (!decompress(Compression::kZstd, message.data, std::nullopt, unpacked_) ||
        unpacked_.size() > limits::kMessageBytes) {
      report(fmt::format("the message on {} logged at {} ns does not unpack, and is passed over.",
                         quote(topic.name), message.logged_ns));
      return;
    }
    message.data = unpacked_;
  }
  visit(message);
}

void Ros2Part::report(std::string_view damage) {
  const std::string warning = fmt::format("{}: {}", path_.string(), damage);
  if (std::ranges::find(warnings(), warning) != warnings().end()) return;
  warn(warnings().size() < limits::kNamedDamage
           ? warning
           : path_.string() + ": more places are damaged than are named.");
}

void Ros2Part::fail(std::string_view message) const {
  throw InputError(fmt::format("{}: {}", path_.string(), message));
}

}  // namespace plumbline
