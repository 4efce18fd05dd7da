#include "sqlite_salvage.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "bag_limits.hpp"

// The layout and its constants are those of https://sqlite.org/fileformat2.html, under "B-tree Pages".

namespace plumbline {
namespace {

constexpr std::byte kTableLeaf{0x0D};
constexpr size_t kLeafHeaderBytes = 8;
constexpr size_t kPageNumberBytes = 4;

/// Big-endian numbers in a page. Past its end they are zero, and `ok` is false.
struct Cursor {
  Bytes page;
  size_t at = 0;
  bool ok = true;

  std::uint64_t number(size_t bytes) {
    ok = ok && at + bytes <= page.size();
    std::uint64_t value = 0;
    for (size_t i = 0; ok && i < bytes; ++i) value = value << 8 | std::to_integer<std::uint64_t>(page[at++]);
    return value;
  }
  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (int i = 0; i < 8; ++i) {
      const std::uint64_t byte = number(1);
      value = value << 7 | (byte & 0x7F);
      if (byte < 0x80) return value;
    }
    return value << 8 | number(1);
  }
  /// A column of this serial type, which must be a whole number's. Ids and times are not negative.
  std::int64_t integer(std::uint64_t type) {
    if (type == 8 || type == 9) return type == 9 ? 1 : 0;
    ok = ok && type >= 1 && type <= 6;
    return static_cast<std::int64_t>(number(type <= 4 ? type : 2 * type - 4));
  }
};

struct Cell {
  std::int64_t row = 0;
  MessageRow message;      ///< With the part of its data that is on this page.
  std::uint64_t size = 0;  ///< Of all its data.
  std::uint64_t next_page = 0;
};

/// How much of a row stays on its page.
std::uint64_t local_size(std::uint64_t payload, std::uint64_t usable) {
  const std::uint64_t most = usable - 35;
  if (payload <= most) return payload;
  const std::uint64_t least = (usable - 12) * 32 / 255 - 23;
  const std::uint64_t filling = least + (payload - least) % (usable - kPageNumberBytes);
  return filling <= most ? filling : least;
}

/// Nothing unless the row is a key, two whole numbers and a blob, as only messages are.
std::optional<Cell> message_at(Bytes page, size_t offset) {
  Cursor cursor{page, offset};
  Cell cell;
  const std::uint64_t payload = cursor.varint();
  cell.row = static_cast<std::int64_t>(cursor.varint());
  const size_t start = cursor.at;
  const std::uint64_t header = cursor.varint();
  const std::uint64_t key_type = cursor.varint();
  const std::uint64_t topic_type = cursor.varint();
  const std::uint64_t time_type = cursor.varint();
  const std::uint64_t data_type = cursor.varint();
  if (cursor.at - start != header || key_type != 0 || data_type < 12 || data_type % 2 != 0) return {};
  cell.message.topic_id = cursor.integer(topic_type);
  cell.message.logged_ns = cursor.integer(time_type);
  cell.size = (data_type - 12) / 2;
  const size_t end = start + local_size(payload, page.size());
  if (!cursor.ok || cell.size > limits::kMessageBytes || cursor.at - start + cell.size != payload ||
      end < cursor.at || end > page.size())
    return {};
  cell.message.data = page.subspan(cursor.at, end - cursor.at);
  if (cell.message.data.size() < cell.size) cell.next_page = Cursor{page, end}.number(kPageNumberBytes);
  return cell;
}

}  // namespace

void salvage_rows(ByteFile& file, std::int64_t first_row, const std::function<bool(std::int64_t)>& wants,
                  const std::function<void(const MessageRow&)>& visit) {
  std::vector<std::byte> page;
  if (!file.read_at(16, 5, page)) return;
  const std::uint64_t stated = Cursor{page}.number(2);
  const std::uint64_t page_size = stated == 1 ? 65'536 : stated;
  if (page_size < 512 || !std::has_single_bit(page_size)) return;
  const std::uint64_t usable = page_size - Cursor{page, 4}.number(1);

  std::vector<std::byte> data;
  std::vector<std::byte> overflow;
  std::uint64_t pages_left = file.size() / page_size;  // No page belongs to two rows.
  const auto gather = [&](Cell& cell) {
    data.assign(cell.message.data.begin(), cell.message.data.end());
    for (std::uint64_t next = cell.next_page; data.size() < cell.size; --pages_left) {
      if (next == 0 || pages_left == 0 || !file.read_at((next - 1) * page_size, usable, overflow))
        return false;
      next = Cursor{overflow}.number(kPageNumberBytes);
      const Bytes more = Bytes(overflow).subspan(
          kPageNumberBytes, std::min(usable - kPageNumberBytes, cell.size - data.size()));
      data.insert(data.end(), more.begin(), more.end());
    }
    cell.message.data = data;
    return true;
  };

  // Rows are only ever appended, so their pages lie in order.
  std::int64_t last_row = first_row - 1;
  for (std::uint64_t offset = page_size; file.read_at(offset, usable, page); offset += page_size) {
    if (page[0] != kTableLeaf) continue;
    Cursor offsets{page, kLeafHeaderBytes};
    for (std::uint64_t cells = Cursor{page, 3}.number(2); cells > 0 && offsets.ok; --cells) {
      std::optional<Cell> cell = message_at(page, offsets.number(2));
      if (!cell || cell->row <= last_row) continue;
      last_row = cell->row;
      if (!wants(cell->message.topic_id) || gather(*cell)) visit(cell->message);
    }
  }
}

}  // namespace plumbline
