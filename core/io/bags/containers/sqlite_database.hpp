#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

namespace plumbline {

/// A database from a stranger: it is only read, its views and functions never run, and a query may do only
/// as much work as the file's size explains.
class SqliteDatabase {
 public:
  using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  /// Errors call it `name`.
  SqliteDatabase(std::filesystem::path name, const std::filesystem::path& file);
  SqliteDatabase(const SqliteDatabase&) = delete;
  SqliteDatabase& operator=(const SqliteDatabase&) = delete;

  /// With its write-ahead log.
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Whether the file is shorter than its header says, or was left in the middle of a transaction.
  [[nodiscard]] bool cut_short() const { return cut_short_; }

  /// Starts a new allowance of work.
  Statement prepare(const std::string& sql);
  /// SQLITE_ROW, SQLITE_DONE or the code of some damage. Throws when the allowance is spent.
  int step(const Statement& statement);
  /// Refuses a table whose columns are computed.
  void require_stored(const std::string& table);
  [[noreturn]] void fail(const std::string& reason) const;

 private:
  std::filesystem::path name_;
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> connection_{nullptr, sqlite3_close};
  std::uint64_t size_ = 0;
  std::int64_t steps_left_ = 0;
  bool cut_short_ = false;
};

}  // namespace plumbline
