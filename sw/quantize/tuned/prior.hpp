#pragma once

#include "sw/quantize/tuned/matrix.hpp"

namespace bitfold {

/// A guess at how a layer's inputs correlate, for what too few vectors leave open. It is a product
/// of two parts. Places in the kernel correlate as they do on average over all channels. Channels
/// correlate as their weights do, for training draws weights towards the inputs that they meet.
class CorrelationPrior {
 public:
  /// `weights` has a row for each column, which runs over the channels and within one over its
  /// taps. `tap_covariance` is summed over the channels.
  CorrelationPrior(const FloatRows& weights, Matrix tap_covariance);

  float between(size_t row, size_t other) const {
    const size_t taps = taps_.rows;
    return taps_[row % taps][other % taps] * channels_[row / taps][other / taps];
  }

 private:
  Matrix taps_;
  Matrix channels_;
};

}  // namespace bitfold
