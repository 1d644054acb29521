#pragma once

#include "bitfold/compiler/layer.hpp"
#include "sw/quantize/layer_inputs.hpp"

namespace bitfold {

/// Turns the products' nodes into kLayerProduct, and gives their layers in the order of the nodes.
/// `chip_bits` is the width of the PEs' inputs.
std::vector<Layer> lower_products(Graph& graph, std::vector<Product> products,
                                  const LayerInputs& inputs, const InputScalings& scalings,
                                  int chip_bits, LayerNotes& notes);

}  // namespace bitfold
