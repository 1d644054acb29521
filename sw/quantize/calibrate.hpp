#pragma once

#include "sw/graph/ops/layer_ops.hpp"
#include "sw/network/signature.hpp"
#include "sw/quantize/layer_notes.hpp"

namespace bitfold {

/// How the floats of a layer's input become integers.
struct InputScaling {
  ValueRange range;               ///< Empty if each sample sets its own.
  std::optional<Tensor> factors;  ///< Multiply the channels first.
};

/// Layers that read one value with the same number of bits share its integers.
using ScalingKey = std::pair<ValueId, int>;
using InputScalings = std::map<ScalingKey, InputScaling>;

inline ScalingKey scaling_key(const Product& product) {
  return {product.node->input(0), product.config.arch.input_bits};
}

/// The range of each product's input when `graph`, with `products` put back in, runs on `samples`.
/// A product that no sample reaches has none, and no product has where `inputs.ranges` says so.
InputScalings calibrate(const FixedGraph& fixed, const std::vector<Product>& products,
                        const Signature& signature, const std::vector<Tensor>& samples,
                        LayerNotes& notes);

/// Whether one range would cost the median sample over 3 bits, as loud and quiet speech make it do.
/// `ranges` are those of the product's input in each sample. If so, it adds a note.
bool differ_widely(const std::vector<ValueRange>& ranges, const Product& product,
                   LayerNotes& notes);

}  // namespace bitfold
