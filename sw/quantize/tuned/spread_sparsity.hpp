#pragma once

#include "sw/quantize/products.hpp"

namespace bitfold {

/// Gives each product that shares the network's sparsity a sparsity of its own, so that together
/// they meet the network's.
void spread_sparsity(std::vector<Product>& products, const Config& network);

}  // namespace bitfold
