#pragma once

#include <filesystem>

#include "byte_file.hpp"

namespace plumbline {

/// A zstd file's contents, in a temporary file that has no name. The system frees it when its last reader
/// closes it, however the program ends.
class UnpackedFile {
 public:
  /// Errors call the packed file `name`.
  UnpackedFile(const std::filesystem::path& name, ByteFile& packed);
  UnpackedFile(const UnpackedFile&) = delete;
  UnpackedFile& operator=(const UnpackedFile&) = delete;
  ~UnpackedFile();

  /// Opens while this object lives; what is open outlives it.
  [[nodiscard]] std::filesystem::path path() const;
  /// False if the packed file is damaged or cut short. What came before the fault is kept.
  [[nodiscard]] bool whole() const { return whole_; }

 private:
  UnpackedFile();

  std::filesystem::path folder_;
  int descriptor_ = -1;
  bool whole_ = false;
};

}  // namespace plumbline
