#pragma once

#include "sw/map/mapper.hpp"

namespace bitfold {

/// Sends each plane to the Python function that the configuration names, and checks its answer.
/// tools/python/bitfold/_mapper_server.py is the other end.
Mapper python_function_mapper();

}  // namespace bitfold
