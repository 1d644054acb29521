#pragma once

#include "sw/quantize/tuned/channels.hpp"

namespace bitfold {

/// Scales and shifts each column of a product with a grid, and its `outputs` too, so that they have
/// the mean and the deviation of `targets`. A least-squares fit shrinks the deviation, and over
/// many layers nothing would be left of it.
void restore_moments(Product& product, Recording& outputs, const Recording& targets);

}  // namespace bitfold
