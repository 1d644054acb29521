#include "hw/spec/config/python_mappers.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>

namespace bitfold {

bool is_python_mapper(std::string_view name) {
  constexpr std::string_view kPrefix = "python.";
  return name.starts_with(kPrefix) && name != kPrefix &&
         std::ranges::all_of(name.substr(kPrefix.size()),
                             [](uint8_t c) { return c == '_' || std::isalnum(c) != 0; });
}

Path python_mapper_folder() {
  const char* folder = std::getenv("BITFOLD_PYTHON_MAPPERS");
  return folder == nullptr ? Path() : Path(folder);
}

std::vector<std::string> python_mapper_names() {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(python_mapper_folder(), ignored))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

}  // namespace bitfold
