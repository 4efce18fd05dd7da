#include "ros2_bag.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "bag_limits.hpp"
#include "mcap_bag.hpp"
#include "mcap_records.hpp"
#include "plumbline/error.hpp"
#include "ros2_folder.hpp"
#include "ros2_unpacked_file.hpp"
#include "sqlite_bag.hpp"

namespace plumbline {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSqliteMagic = "SQLite format 3";
/// Later parts are opened again for each reading, since a process may hold only about 1000 files.
constexpr size_t kOpenParts = 100;

std::vector<std::byte> first_bytes(ByteFile& file) {
  std::vector<std::byte> bytes;
  file.read_at(0, std::min<std::uint64_t>(kSqliteMagic.size(), file.size()), bytes);
  return bytes;
}

/// The parts of a recording, one after another.
class Ros2Bag final : public Bag {
 public:
  Ros2Bag(const fs::path& path, const Ros2Folder& folder) : Bag(path) {
    for (const std::string& warning : folder.warnings) warn(warning);
    std::string first_error;
    for (const fs::path& file : folder.parts) {
      try {
        add_part(file);
      } catch (const InputError& error) {
        if (first_error.empty()) first_error = error.what();
        warn(fmt::format("{} This part is passed over.", error.what()));
      }
    }
    if (parts_.empty()) throw InputError(first_error);
  }

  void read(std::span<const size_t> wanted, const MessageVisitor& visit) override {
    for (Part& part : parts_) {
      std::vector<size_t> own;
      for (size_t i = 0; i < part.topics.size(); ++i)
        if (std::ranges::find(wanted, part.topics[i]) != wanted.end()) own.push_back(i);
      if (own.empty()) continue;
      const std::unique_ptr<Bag> reopened = part.bag ? nullptr : open_part(part.file);
      Bag& bag = part.bag ? *part.bag : *reopened;
      if (bag.topics().size() != part.topics.size())
        throw InputError(part.file.string() + ": the file changed while it was read. Try again.");
      bag.read(own, [&](const RawMessage& message) {
        visit({part.topics[message.topic], message.logged_ns, message.data});
      });
      for (const std::string& warning : bag.warnings()) warn(warning);
    }
  }

 private:
  struct Part {
    fs::path file;
    std::unique_ptr<Bag> bag;
    std::vector<size_t> topics;  ///< The place of each of its topics in the whole.
  };

  /// The first bytes tell the format, whatever the name.
  std::unique_ptr<Bag> open_part(const fs::path& name) {
    auto file = std::make_unique<ByteFile>(name);
    std::optional<UnpackedFile> unpacked;
    if (starts_zstd_frame(first_bytes(*file))) {
      unpacked.emplace(name, *file);
      if (!unpacked->whole())
        warn(name.string() +
             ": the packed file is damaged or cut short. What unpacks is read, and may be wrong.");
      file = std::make_unique<ByteFile>(unpacked->path());
    }
    const std::vector<std::byte> start = first_bytes(*file);
    if (as_text(start).starts_with(mcap::kMagic)) return open_mcap(name, std::move(file));
    if (as_text(start) == kSqliteMagic) return open_sqlite_bag(name, unpacked ? unpacked->path() : name);
    std::string_view fault =
        start.empty() ? "the file is empty" : "it starts as neither an MCAP file nor a database";
    if (unpacked && !unpacked->whole()) fault = "the packed file is damaged or cut short";
    throw InputError(
        fmt::format("{}: {}. Check that it is a bag, and was copied whole.", name.string(), fault));
  }

  void add_part(const fs::path& file) {
    Part part{file, open_part(file), {}};
    if (topics_.size() > limits::kTopics) {
      throw InputError(fmt::format("{}: the bag is past the limit of {} topics. Filter it first.",
                                   file.string(), limits::kTopics));
    }
    bool has_messages = false;
    for (const Topic& topic : part.bag->topics()) {
      part.topics.push_back(add_topic(topic.name, topic.type, topic.encoding));
      topics_[part.topics.back()].count += topic.count;
      has_messages = has_messages || topic.count > 0;
    }
    if (has_messages) {
      first_ns_ = has_time_ ? std::min(first_ns_, part.bag->first_ns()) : part.bag->first_ns();
      last_ns_ = std::max(last_ns_, part.bag->last_ns());
      has_time_ = true;
    }
    for (const std::string& warning : part.bag->warnings()) warn(warning);
    if (parts_.size() >= kOpenParts) part.bag.reset();
    parts_.push_back(std::move(part));
  }

  std::vector<Part> parts_;
  bool has_time_ = false;
};

}  // namespace

std::unique_ptr<Bag> open_ros2_bag(const fs::path& path) {
  std::error_code absent;
  if (fs::is_directory(path, absent))
    return std::make_unique<Ros2Bag>(path, list_ros2_folder(path, path / "metadata.yaml"));
  if (path.extension() == ".yaml" && fs::exists(path, absent))
    return std::make_unique<Ros2Bag>(
        path, list_ros2_folder(path.has_parent_path() ? path.parent_path() : ".", path));
  return std::make_unique<Ros2Bag>(path, Ros2Folder{{path}, {}});
}

}  // namespace plumbline
