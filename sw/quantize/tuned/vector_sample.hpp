#pragma once

#include "sw/quantize/tuned/channels.hpp"
#include "sw/quantize/tuned/matrix.hpp"

namespace bitfold {

/// Input vectors and the outputs wanted for them, one on each row, less their means.
struct VectorSample {
  Matrix inputs;
  Matrix targets;
};

/// One vector at random from each of some equal stretches of all the vectors.
VectorSample sample_vectors(const Product& product, const Recording& inputs,
                            const Recording& targets);

}  // namespace bitfold
