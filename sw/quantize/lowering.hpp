#pragma once

#include "bitfold/compiler/layer.hpp"
#include "sw/quantize/layer_inputs.hpp"

namespace bitfold {

/// Turns the products' nodes into kLayerProduct, and gives their layers in the order of the nodes.
std::vector<Layer> lower_products(Graph& graph, std::vector<Product> products,
                                  const LayerInputs& inputs, const InputScalings& scalings,
                                  LayerNotes& notes);

}  // namespace bitfold
