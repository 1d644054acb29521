#pragma once

#include "bitfold/compiler/tensor.hpp"

namespace bitfold {

/// One of ONNX's floats of 8 or 4 bits. In a graph their values are held as float32.
struct SmallFloat {
  int bits;
  int mantissa_bits;  ///< With none there is no sign either: the values are powers of two.
  int exponent_bias;
  float largest;  ///< Codes beyond it are NaN, or the first of them infinity.
  bool has_infinity;
  bool has_negative_zero;  ///< Else its code is NaN.
};

/// Null unless `onnx_type` is such a type.
const SmallFloat* small_float(int64_t onnx_type);

/// `codes` has one in each byte.
Tensor decoded_from(const SmallFloat& format, const Tensor& codes);

/// The nearest values that the format holds, halves to even.
Tensor rounded_to(const SmallFloat& format, const Tensor& values, bool saturate);

}  // namespace bitfold
