#pragma once

#include "bitfold/compiler/tensor.hpp"

namespace bitfold {

/// The two sums of a relative L2 error.
struct SquaredError {
  /// The relative error where the reference is all zeros, or only one side is finite.
  static constexpr double kUnbounded = 1e9;

  double error = 0;
  double reference = 0;

  void add(const SquaredError& other) {
    error += other.error;
    reference += other.reference;
  }

  double relative() const;
};

/// The first axis of both counts the same samples. What one of them lacks counts as zeros.
SquaredError squared_error(const Tensor& actual, const Tensor& expected);

}  // namespace bitfold
