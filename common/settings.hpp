#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "bitfold/common/files.hpp"

namespace bitfold {

/// One leaf of a YAML file, or one KEY=VALUE of the command line.
struct Setting {
  std::string key;  ///< Nested keys joined by dots.
  std::vector<std::string> values;
  std::string place;  ///< "file:line" or the flag, for messages.
  bool is_list = false;
  Path folder;  ///< What a relative path in the value is relative to.

  /// The only value. Throws InputError for a list.
  const std::string& value() const;
};

inline constexpr uint64_t kMaxYamlBytes = 1 << 20;
inline constexpr int kMaxYamlDepth = 16;
inline constexpr size_t kMaxYamlNodes = 100'000;  ///< With aliases expanded.

/// The leaves of a YAML mapping, in order. Repeated keys and tabs are refused by line.
std::vector<Setting> parse_settings(std::string_view raw, const Path& file);
std::vector<Setting> read_settings(const Path& file);

/// The argument of --set.
Setting parse_assignment(std::string_view assignment);

}  // namespace bitfold
