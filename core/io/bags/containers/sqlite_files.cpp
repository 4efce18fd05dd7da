#include "sqlite_files.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <string_view>

namespace plumbline {
namespace {

struct OpenFile {
  sqlite3_file base;
  int descriptor;
  sqlite3_int64 size;
};

OpenFile& opened(sqlite3_file* file) { return *reinterpret_cast<OpenFile*>(file); }

int read_file(sqlite3_file* file, void* buffer, int count, sqlite3_int64 offset) {
  ssize_t got = 0;
  do {
    got = pread(opened(file).descriptor, buffer, count, offset);
  } while (got < 0 && errno == EINTR);
  if (got == count) return SQLITE_OK;
  std::memset(buffer, 0, count);
  // SQLite takes a short read for zeros, and half a page would then give messages of zeros.
  return SQLITE_IOERR_READ;
}

constexpr sqlite3_io_methods file_methods() {
  sqlite3_io_methods methods{};
  methods.iVersion = 1;  // No shared memory: with an exclusive lock, the log's index is kept on the heap.
  methods.xClose = [](sqlite3_file* file) {
    return close(opened(file).descriptor) == 0 ? SQLITE_OK : SQLITE_IOERR;
  };
  methods.xRead = read_file;
  methods.xWrite = [](sqlite3_file*, const void*, int, sqlite3_int64) { return SQLITE_READONLY; };
  methods.xTruncate = [](sqlite3_file*, sqlite3_int64) { return SQLITE_READONLY; };
  methods.xSync = methods.xLock = methods.xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; };
  methods.xFileSize = [](sqlite3_file* file, sqlite3_int64* size) {
    *size = opened(file).size;
    return SQLITE_OK;
  };
  methods.xCheckReservedLock = [](sqlite3_file*, int* locked) {
    *locked = 0;
    return SQLITE_OK;
  };
  methods.xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; };
  methods.xSectorSize = methods.xDeviceCharacteristics = [](sqlite3_file*) { return 0; };
  return methods;
}

int open_file(sqlite3_vfs*, const char* name, sqlite3_file* file, int flags, int* granted) {
  static constexpr sqlite3_io_methods kMethods = file_methods();
  file->pMethods = nullptr;
  if (name == nullptr || (flags & (SQLITE_OPEN_MAIN_DB | SQLITE_OPEN_WAL)) == 0) return SQLITE_CANTOPEN;
  const int descriptor = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return SQLITE_CANTOPEN;
  struct stat status {};
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
    close(descriptor);
    return SQLITE_CANTOPEN;
  }
  opened(file) = {{&kMethods}, descriptor, status.st_size};
  if (granted != nullptr) *granted = SQLITE_OPEN_READONLY;
  return SQLITE_OK;
}

sqlite3_vfs file_system() {
  sqlite3_vfs files = *sqlite3_vfs_find(nullptr);  // For its clock and random numbers.
  files.zName = "plumbline-read-only";
  files.szOsFile = sizeof(OpenFile);
  files.mxPathname = 4096;
  files.xOpen = open_file;
  files.xDelete = [](sqlite3_vfs*, const char*, int) { return SQLITE_READONLY; };
  files.xAccess = [](sqlite3_vfs*, const char* name, int, int* exists) {
    *exists = std::string_view(name).ends_with("-wal") && access(name, F_OK) == 0 ? 1 : 0;
    return SQLITE_OK;
  };
  files.xFullPathname = [](sqlite3_vfs*, const char* name, int room, char* full) {
    sqlite3_snprintf(room, full, "%s", name);
    return SQLITE_OK;
  };
  return files;
}

}  // namespace

const char* read_only_sqlite_files() {
  static sqlite3_vfs files = file_system();
  [[maybe_unused]] static const int registered = sqlite3_vfs_register(&files, 0);
  return files.zName;
}

}  // namespace plumbline
