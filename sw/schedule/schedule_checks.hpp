#pragma once

#include "bitfold/compiler/image.hpp"
#include "bitfold/compiler/network.hpp"

namespace bitfold {

/// Throws an InputError unless the image has a schedule just if it is for a mesh, and that names
/// only clusters and nodes that exist.
void check_schedule(const Image& image, const Network& network);

}  // namespace bitfold
