#pragma once

#include "sw/quantize/layer_inputs.hpp"

namespace bitfold {

/// The quantiser `tuned`. It takes the products in order, and fits each to give the float network's
/// outputs from the inputs that the quantised layers before it give. They leave pruned, and with a
/// grid unless they could not be tuned; `notes` then says why.
InputScalings tune(const FixedGraph& fixed, std::vector<Product>& products,
                   const Signature& signature, const std::vector<Tensor>& samples,
                   const LayerInputs& inputs, LayerNotes& notes);

}  // namespace bitfold
