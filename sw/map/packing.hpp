#pragma once

#include <span>
#include <vector>

#include "bitfold/hw/spec/ou.hpp"
#include "bitfold/sw/map/plane.hpp"

namespace bitfold {

/// The cells at `rows` and `cols`, each column stored for itself.
Ou copy_block(const Plane& plane, std::span<const uint16_t> rows, std::span<const uint16_t> cols);

}  // namespace bitfold
