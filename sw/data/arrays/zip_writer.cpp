#include "sw/data/arrays/zip_writer.hpp"

#include <cstring>
#include <memory>

#include <zip.h>

#include "bitfold/common/error.hpp"
#include "common/files.hpp"

namespace bitfold {

void write_zip(const Path& path, const std::vector<std::pair<std::string, Path>>& entries) {
  constexpr zip_uint16_t kFirstDate = 1 << 5 | 1;  // 1 January 1980, as MS-DOS counts.
  constexpr zip_uint32_t kReadableFile = 0100644U << 16;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr), zip_discard);
  const auto require = [&](bool succeeded) {
    if (succeeded) return;
    throw InputError("{}: cannot write: {}", path.string(),
                     archive ? zip_strerror(archive.get()) : std::strerror(errno));
  };
  require(archive != nullptr);
  for (const auto& [name, file] : entries) {
    zip_source_t* source = zip_source_file(archive.get(), file.c_str(), 0, 0);
    require(source != nullptr);
    const zip_int64_t index = zip_file_add(archive.get(), name.c_str(), source, ZIP_FL_ENC_GUESS);
    if (index < 0) zip_source_free(source);
    require(index >= 0 && zip_set_file_compression(archive.get(), index, ZIP_CM_STORE, 0) == 0 &&
            zip_file_set_dostime(archive.get(), index, 0, kFirstDate, 0) == 0 &&
            zip_file_set_external_attributes(archive.get(), index, 0, ZIP_OPSYS_UNIX,
                                             kReadableFile) == 0);
  }
  zip_t* open = archive.release();
  const bool closed = zip_close(open) == 0;
  if (!closed) archive.reset(open);
  require(closed);
  File(path, File::Mode::kRead).sync();
}

}  // namespace bitfold
