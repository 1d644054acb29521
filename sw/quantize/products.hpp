#pragma once

#include "bitfold/spec/config.hpp"
#include "sw/import/graph_builder.hpp"

namespace bitfold {

/// The scale and zero point of each column of weights that the file holds as integers.
struct ColumnGrid {
  std::vector<float> scales;
  std::vector<int> zeros;
};

/// A Conv or kDenseProduct with constant weights: a layer to be.
struct Product {
  Node* node = nullptr;  ///< In the graph, or in a branch of it.
  Tensor weights;        ///< Floats; each entry of the first axis is a column of the layer.
  std::vector<float> bias;
  std::optional<ColumnGrid> grid;
  Config config;  ///< With the layer's own settings applied.

  size_t cols() const { return weights.shape()[0]; }
  size_t rows() const { return weights.size() / cols(); }
};

/// Finds the products that `config` places on the PEs, in order, and folds into each the
/// per-column Mul, Div, Add and Sub that follow it. Their nodes keep only their first input.
std::vector<Product> extract_products(FixedGraph& fixed, const Config& config);

/// Whether the product is pruned together with others, and not to a share of its own.
bool shares_sparsity(const Product& product, const Config& network);

/// Gives each product's node in `graph`, a copy of the one that they came from, its float weights
/// and bias again.
void restore_products(Graph& graph, const std::vector<Product>& products);

}  // namespace bitfold
