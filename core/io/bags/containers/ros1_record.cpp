#include "ros1_record.hpp"

#include "bag_limits.hpp"

namespace plumbline::ros1 {
namespace {

constexpr size_t kLengthBytes = 4;

}  // namespace

std::optional<std::string_view> Fields::text(std::string_view name) const {
  for (std::string_view rest = bytes; rest.size() >= kLengthBytes;) {
    const auto length = load<std::uint32_t>(rest.data());
    rest.remove_prefix(kLengthBytes);
    if (length > rest.size()) break;
    if (length > name.size() && rest[name.size()] == '=' && rest.starts_with(name))
      return rest.substr(name.size() + 1, length - name.size() - 1);
    rest.remove_prefix(length);
  }
  return std::nullopt;
}

std::optional<std::int64_t> Fields::time_ns(std::string_view name) const {
  const auto both = number<std::uint64_t>(name);
  if (!both) return std::nullopt;
  const auto seconds = static_cast<std::int64_t>(*both & 0xFFFF'FFFF);
  return seconds * 1'000'000'000 + static_cast<std::int64_t>(*both >> 32);
}

std::optional<Record> Records::at(std::uint64_t offset) {
  const auto length = bytes(offset, kLengthBytes, header_);
  if (!length) return std::nullopt;
  const size_t header_size = load<std::uint32_t>(length->data());
  if (header_size > limits::kHeaderBytes) return std::nullopt;
  const auto header = bytes(offset + kLengthBytes, header_size + kLengthBytes, header_);
  if (!header) return std::nullopt;
  const Fields fields{as_text(header->first(header_size))};
  const auto op = fields.number<std::uint8_t>("op");
  if (!op) return std::nullopt;
  return Record{static_cast<Op>(*op), fields, offset + header_size + 2 * kLengthBytes,
                load<std::uint32_t>(header->data() + header_size)};
}

std::optional<Bytes> Records::data(const Record& record, size_t limit) {
  if (record.data_size > limit) return std::nullopt;
  return bytes(record.data_offset, record.data_size, data_);
}

std::optional<Bytes> Records::bytes(std::uint64_t offset, size_t count, std::vector<std::byte>& store) {
  if (offset > size() || count > size() - offset) return std::nullopt;
  if (file_ == nullptr) return memory_.subspan(offset, count);
  if (!file_->read_at(offset, count, store)) return std::nullopt;
  return store;
}

}  // namespace plumbline::ros1
