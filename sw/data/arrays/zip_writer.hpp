#pragma once

#include <string>
#include <utility>
#include <vector>

#include "bitfold/common/path.hpp"

namespace bitfold {

/// Writes and syncs a ZIP file, without compression or times, of files by their names in it.
void write_zip(const Path& path, const std::vector<std::pair<std::string, Path>>& entries);

}  // namespace bitfold
