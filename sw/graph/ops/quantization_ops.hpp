#pragma once

#include "sw/graph/operator.hpp"

namespace bitfold {

/// Floats to whole floats from "least" to "most", by QONNX's "rounding_mode". With "bipolar", to
/// -1 or 1 by their sign.
inline constexpr const char* kRoundToRange = "bitfold.RoundToRange";

/// The scale (input 1) or zero point (input 2) of a QuantizeLinear or DequantizeLinear, as floats
/// that broadcast to input 0.
Tensor quantization_parameter(const Call& call, size_t index);

}  // namespace bitfold
