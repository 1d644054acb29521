#pragma once

#include "bitfold/compiler/image.hpp"
#include "hw/spec/cluster_program.hpp"

namespace bitfold {

/// For each layer of a placed image, which cluster holds what of each copy.
std::vector<LayerProgram> layer_programs(const Image& image);

}  // namespace bitfold
