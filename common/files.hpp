#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bitfold/common/path.hpp"

namespace bitfold {

/// The size of a regular file. Throws InputError if it is missing or something else.
uint64_t size_of_file(const Path& path);

/// Refuses a file above `limit_bytes` before it allocates anything.
Bytes read_file(const Path& path, uint64_t limit_bytes);

/// Writes and syncs. To replace a user's file safely, write it through an OutputFolder.
void write_file(const Path& path, std::span<const uint8_t> content);

uint32_t crc32_of(std::span<const uint8_t> content);

inline std::span<const uint8_t> bytes_of(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(std::span<const uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// An open file whose every failure is an InputError that names it. It keeps no position, so
/// forked processes can share it.
class File {
 public:
  /// A scratch file has no name once it is open, and lies in memory if its path is empty.
  enum class Mode { kRead, kCreate, kScratch };

  File(Path path, Mode mode);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  const Path& path() const { return path_; }
  void read_at(uint64_t offset, std::span<uint8_t> out) const;
  void write_at(uint64_t offset, std::span<const uint8_t> content) const;
  void sync() const;

 private:
  Path path_;
  int descriptor_;
};

}  // namespace bitfold
