#include "sqlite_database.hpp"

#include <fmt/format.h>

#include <cctype>
#include <vector>

#include "bag_limits.hpp"
#include "byte_file.hpp"
#include "io/text/text.hpp"
#include "plumbline/error.hpp"
#include "sqlite_files.hpp"

namespace plumbline {
namespace {

/// Steps of SQLite's virtual machine. A row takes about ten, and at least as many bytes.
constexpr std::int64_t kStepsPerByte = 8;
constexpr std::int64_t kBaseSteps = 1'000'000;
constexpr int kStepsPerCheck = 10'000;
constexpr size_t kHeaderBytes = 100;

std::uint64_t size_beside(const std::filesystem::path& file, const char* suffix) {
  std::error_code absent;
  const std::uint64_t size = std::filesystem::file_size(file.string() + suffix, absent);
  return absent ? 0 : size;
}

/// The size that the header states, by https://sqlite.org/fileformat2.html.
std::uint64_t stated_size(const std::vector<std::byte>& header) {
  const auto big_endian = [&](size_t offset, size_t count) {
    std::uint64_t value = 0;
    for (size_t i = 0; i < count; ++i)
      value = value << 8 | std::to_integer<std::uint64_t>(header[offset + i]);
    return value;
  };
  const std::uint64_t page = big_endian(16, 2);
  return (page == 1 ? 65'536 : page) * big_endian(28, 4);
}

std::string uri_of(const std::filesystem::path& file) {
  std::string uri = "file:";
  for (const unsigned char letter : file.string())
    uri += std::isalnum(letter) != 0 ? std::string(1, static_cast<char>(letter))
                                     : fmt::format("%{:02X}", letter);
  return uri;
}

int allow_only_reading(void*, int action, const char*, const char*, const char*, const char*) {
  return action == SQLITE_SELECT || action == SQLITE_READ || action == SQLITE_PRAGMA ? SQLITE_OK
                                                                                     : SQLITE_DENY;
}

}  // namespace

SqliteDatabase::SqliteDatabase(std::filesystem::path name, const std::filesystem::path& file)
    : name_(std::move(name)) {
  ByteFile bytes(file);
  std::vector<std::byte> header;
  if (!bytes.read_at(0, kHeaderBytes, header)) fail("it stops within its header");
  // The log lies beside the file itself, not beside a link to it.
  std::error_code nameless;
  std::filesystem::path real = std::filesystem::canonical(file, nameless);
  if (nameless) real = file;
  const std::uint64_t log_size = size_beside(real, "-wal");
  size_ = bytes.size() + log_size;
  cut_short_ = size_beside(real, "-journal") > 0 || (log_size == 0 && bytes.size() < stated_size(header));

  // An immutable database ignores its log, which holds the last messages before a crash.
  const std::string uri = uri_of(real) + (log_size > 0 ? "" : "?immutable=1");
  sqlite3* connection = nullptr;
  const int status =
      sqlite3_open_v2(uri.c_str(), &connection, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX,
                      read_only_sqlite_files());
  connection_.reset(connection);
  if (status != SQLITE_OK) fail(sqlite3_errstr(status));
  for (const int off : {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                        SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_DQS_DML})
    sqlite3_db_config(connection, off, 0, nullptr);
  // Only with a "writable" schema does SQLite open a file that is shorter than its header says.
  for (const int on : {SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, SQLITE_DBCONFIG_WRITABLE_SCHEMA})
    sqlite3_db_config(connection, on, 1, nullptr);
  sqlite3_drop_modules(connection, nullptr);
  sqlite3_limit(connection, SQLITE_LIMIT_LENGTH, static_cast<int>(limits::kMessageBytes));
  sqlite3_limit(connection, SQLITE_LIMIT_SQL_LENGTH, static_cast<int>(limits::kHeaderBytes));
  sqlite3_set_authorizer(connection, allow_only_reading, nullptr);
  sqlite3_progress_handler(
      connection, kStepsPerCheck,
      [](void* left) { return (*static_cast<std::int64_t*>(left) -= kStepsPerCheck) < 0 ? 1 : 0; },
      &steps_left_);
  // A scan reads each page once, so a small cache does.
  for (const char* setting : {"locking_mode = EXCLUSIVE", "cache_size = -256", "cell_size_check = ON"})
    step(prepare(fmt::format("PRAGMA {}", setting)));
}

SqliteDatabase::Statement SqliteDatabase::prepare(const std::string& sql) {
  steps_left_ = kBaseSteps + kStepsPerByte * static_cast<std::int64_t>(size_);
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr) != SQLITE_OK)
    fail(quote(sqlite3_errmsg(connection_.get())));
  return {statement, sqlite3_finalize};
}

int SqliteDatabase::step(const Statement& statement) {
  const int status = sqlite3_step(statement.get());
  if (status == SQLITE_INTERRUPT) fail("it takes more work than its size explains");
  return status;
}

void SqliteDatabase::require_stored(const std::string& table) {
  constexpr int kHiddenColumn = 6;
  const Statement columns = prepare(fmt::format("PRAGMA table_xinfo({})", table));
  while (step(columns) == SQLITE_ROW)
    if (sqlite3_column_int(columns.get(), kHiddenColumn) != 0)
      fail("its " + table + " are computed, not stored");
}

void SqliteDatabase::fail(const std::string& reason) const {
  throw InputError(
      fmt::format("{}: cannot read this as a rosbag2 database ({}). Check that it is one, and whole.",
                  name_.string(), reason));
}

}  // namespace plumbline
