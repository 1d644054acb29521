#pragma once

#include "sw/quantize/products.hpp"

namespace bitfold {

/// A weight stands for `(value - zero) * scale`, with its column's scale and zero point.
struct IntegerWeights {
  WeightMatrix matrix;
  int bits = 0;
  bool doubled = false;  ///< See kDoubledWeights.
  std::vector<float> scales;
  std::vector<int64_t> zeros;  ///< Empty if all are 0.
  std::vector<int64_t> sums;   ///< Of each column.
};

/// The fewest bits that hold the integers of a product with a grid; 9 if a byte is too little.
int bits_of_grid(const Product& product);

/// Where the product has a grid, its integers, which must fit the product's bits. Otherwise
/// symmetric ones of so many bits.
IntegerWeights integer_weights(const Product& product);

}  // namespace bitfold
