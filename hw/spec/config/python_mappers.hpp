#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "bitfold/common/path.hpp"

/// A mapper called python.NAME is a function in the interpreter that started this program. An image
/// keeps that name, and runs without the function.
namespace bitfold {

bool is_python_mapper(std::string_view name);

/// Where each of the interpreter's functions listens on a socket with its name. Empty if there are
/// none.
Path python_mapper_folder();

/// Sorted.
std::vector<std::string> python_mapper_names();

}  // namespace bitfold
