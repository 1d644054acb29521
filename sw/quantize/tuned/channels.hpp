#pragma once

#include "sw/quantize/products.hpp"

namespace bitfold {

/// What one value of the graph was in each run that reached it.
using Recording = std::vector<Tensor>;

/// The axis of the channels in a product's input or output.
inline size_t channel_axis(const Product& product, const Tensor& x) {
  return product.node->op == "Conv" ? 1 : x.rank() - 1;
}

/// Visits every element of one channel of `values`, which have the shape of `x`.
template <class T, class Visit>
void for_channel(const Product& product, const Tensor& x, T* values, size_t channel,
                 const Visit& visit) {
  const AxisSplit split = split_at(x.shape(), channel_axis(product, x));
  for (size_t outer = 0; outer < split.outer; ++outer) {
    for (T& value : std::span(values + (outer * split.length + channel) * split.inner, split.inner))
      visit(value);
  }
}

/// Visits each weight with its column and its input channel, of `channels`.
template <class T, class Visit>
void for_weights(const Product& product, T* weights, size_t channels, const Visit& visit) {
  const AxisSplit split = split_at(product.weights.shape(), 1);
  const size_t group_cols = split.outer / (channels / split.length);
  for (size_t col = 0; col < split.outer; ++col) {
    for (size_t own = 0; own < split.length; ++own) {
      const size_t channel = col / group_cols * split.length + own;
      for (size_t tap = 0; tap < split.inner; ++tap) visit(*weights++, col, channel);
    }
  }
}

}  // namespace bitfold
