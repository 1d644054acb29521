#pragma once

#include <stdexcept>
#include <utility>

#include <fmt/core.h>

namespace bitfold {

/// Something the user can mend: usage, a file, a full disk. The message reads
/// "file: place: cause", and the program exits with status 2.
class InputError : public std::runtime_error {
 public:
  template <class... Args>
  explicit InputError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

}  // namespace bitfold
