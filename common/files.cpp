#include "common/files.hpp"

#include <cerrno>
#include <cstring>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "bitfold/common/error.hpp"
#include "common/files_in_use.hpp"

namespace bitfold {
namespace {

[[noreturn]] void throw_system_failure(const Path& path, std::string_view action) {
  throw InputError("{}: cannot {}: {}", path.string(), action, std::strerror(errno));
}

}  // namespace

uint64_t size_of_file(const Path& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) throw InputError("{}: cannot read: {}", path.string(), error.message());
  if (is_directory(status)) throw InputError("{}: is a folder, not a file", path.string());
  if (!is_regular_file(status)) throw InputError("{}: is not a regular file", path.string());
  return std::filesystem::file_size(path);
}

Bytes read_file(const Path& path, uint64_t limit_bytes) {
  const uint64_t size = size_of_file(path);
  if (size > limit_bytes) {
    throw InputError("{}: {} bytes is above the limit of {} for this kind of file", path.string(),
                     size, limit_bytes);
  }
  Bytes content(size);
  File(path, File::Mode::kRead).read_at(0, content);
  return content;
}

void write_file(const Path& path, std::span<const uint8_t> content) {
  const File file(path, File::Mode::kCreate);
  file.write_at(0, content);
  file.sync();
}

uint32_t crc32_of(std::span<const uint8_t> content) {
  return static_cast<uint32_t>(crc32_z(0, content.data(), content.size()));
}

File::File(Path path, Mode mode) : path_(std::move(path)) {
  const bool reading = mode == Mode::kRead;
  const int flags = reading ? O_RDONLY : O_RDWR | O_CREAT | O_TRUNC;
  const bool in_memory = mode == Mode::kScratch && path_.empty();
  if (in_memory) path_ = "a file in memory";
  descriptor_ = in_memory ? memfd_create("bitfold", MFD_CLOEXEC)
                          : ::open(path_.c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor_ < 0) throw_system_failure(path_, reading ? "read" : "write");
  if (reading) FilesInUse::add(path_);
  if (mode == Mode::kScratch && !in_memory) ::unlink(path_.c_str());
}

File::~File() {
  ::close(descriptor_);
}

void File::read_at(uint64_t offset, std::span<uint8_t> out) const {
  while (!out.empty()) {
    const ssize_t done = ::pread(descriptor_, out.data(), out.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) throw_system_failure(path_, "read");
    if (done == 0) throw InputError("{}: byte {}: the file is truncated", path_.string(), offset);
    offset += done;
    out = out.subspan(done);
  }
}

void File::write_at(uint64_t offset, std::span<const uint8_t> content) const {
  while (!content.empty()) {
    const ssize_t done =
        ::pwrite(descriptor_, content.data(), content.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) throw_system_failure(path_, "write");
    offset += done;
    content = content.subspan(done);
  }
}

void File::sync() const {
  // EINVAL: a device or pipe, which has nothing to sync.
  if (::fdatasync(descriptor_) != 0 && errno != EINVAL) throw_system_failure(path_, "write");
}

}  // namespace bitfold
