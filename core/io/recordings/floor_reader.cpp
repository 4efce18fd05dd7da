#include "columns.hpp"
#include "recordings.hpp"

namespace plumbline {

FloorLog parse_floor_readings(const Text& text, std::optional<TimeUnit> time_unit) {
  TableReader table(text);
  NamedColumns columns = find_named_columns(table.header());
  if (!columns.stamp || columns.position.empty()) {
    const int first = table.width() > 4 && table.starts_with_counter() ? 1 : 0;
    if (table.width() < 4 || table.width() > 6) {
      text.fail(
          0, "expected floor readings as rows of 't x y z'. Write those columns, or name them in a header.");
    }
    columns = {.stamp = first, .position = {first + 1, first + 2, first + 3}};
  }
  FloorLog log;
  StampColumn stamps(columns);
  const std::vector<int> values = stamps.after(columns.position);
  while (table.next(values, columns.stamp)) {
    const Vector3 point = columns.metres_per_unit * Vector3(table.value(0), table.value(1), table.value(2));
    if (point.isZero(0)) {
      table.discard_row();
      continue;
    }
    log.readings.push_back({0, point});
    stamps.add(table);
  }
  log.warnings = table.finish();
  const auto stamps_ns = stamps.to_nanoseconds(text, time_unit, log.warnings);
  for (size_t i = 0; i < stamps_ns.size(); ++i) log.readings[i].time = to_seconds(stamps_ns[i]);
  return log;
}

FloorLog read_floor_readings(const std::filesystem::path& path, std::optional<TimeUnit> time_unit) {
  return parse_floor_readings(read_text(path), time_unit);
}

}  // namespace plumbline
