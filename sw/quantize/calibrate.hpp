#pragma once

#include "sw/graph/ops/layer_ops.hpp"
#include "sw/network/signature.hpp"
#include "sw/quantize/products.hpp"

namespace bitfold {

using ValueRanges = std::map<ValueId, ValueRange>;

/// The range of each product's input when `graph`, with `products` put back in, runs on `samples`.
/// A product that no sample reaches has none, and no product has where `inputs.ranges` says so.
ValueRanges calibrate(const FixedGraph& fixed, const std::vector<Product>& products,
                      const Signature& signature, const std::vector<Tensor>& samples);

}  // namespace bitfold
