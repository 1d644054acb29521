#pragma once

#include "sw/quantize/tuned/channels.hpp"
#include "sw/quantize/tuned/matrix.hpp"

namespace bitfold {

/// Weights that are tuned together: those of a group, or some rows of a very tall one. A change d
/// of one column adds d H d^T to the squared error of its output, where H is `covariance`.
struct WeightBlock {
  size_t first_col = 0;
  std::vector<size_t> rows;       ///< Places in a column, by rising variance of their inputs.
  std::vector<float> deviations;  ///< Of those inputs, damped.
  Matrix covariance;              ///< Of the inputs over their deviations, so its diagonal is 1.
  Cholesky factor;                ///< Of `covariance`.
  Matrix weights;                 ///< A row for each column; times the deviations.
  std::vector<uint8_t> pruned;    ///< For each weight, or empty.
};

/// The float weights that best turn `inputs` into `targets`, apart from a bias, while they stay
/// near the product's own as far as there are too few vectors to tell.
std::vector<WeightBlock> fit_weight_blocks(const Product& product, const Recording& inputs,
                                           const Recording& targets);

/// Prunes the share `sparsity` of all the weights, and fits the others to make up for them.
void prune_blocks(std::vector<WeightBlock>& blocks, double sparsity);

/// Gives `product` weights on a grid of its number of bits, and that grid.
void round_blocks(const std::vector<WeightBlock>& blocks, Product& product);

}  // namespace bitfold
