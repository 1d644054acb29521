#pragma once

#include "sw/quantize/calibrate.hpp"
#include "sw/quantize/tuned/channels.hpp"

namespace bitfold {

/// Chooses how to quantise an input that `readers` share, for the least noise in their outputs.
/// Each choice is made on half of the recording and judged on the other. If it gives the channels
/// factors, it divides the readers' weights by them; readers with a grid prevent that.
InputScaling search_input_scaling(const std::vector<Product*>& readers, const Recording& inputs);

}  // namespace bitfold
