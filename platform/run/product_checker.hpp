#pragma once

#include <algorithm>

#include "platform/run/run_totals.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold {

/// Counts a chip's products and, if there is a reference, compares them with it.
class ProductChecker {
 public:
  ProductChecker(ProductEngine* reference, RunTotals& totals)
      : reference_(reference), totals_(totals) {}

  void check(size_t layer, const InputVectors& inputs, std::span<const int32_t> sums) {
    totals_.vectors[layer] += inputs.count;
    if (reference_ == nullptr) return;
    if (expected_.size() < sums.size()) expected_.resize(sums.size());
    const std::span<int32_t> expected(expected_.data(), sums.size());
    reference_->multiply(layer, inputs, expected);
    LayerErrors errors = totals_.errors[layer];
    for (const int64_t value : expected) errors.absolute_reference += std::abs(value);
    const bool equal = std::ranges::equal(sums, expected);
    for (size_t i = 0; !equal && i < sums.size(); ++i) {
      errors.mismatches += sums[i] != expected[i];
      errors.absolute_error += std::abs(int64_t{sums[i]} - expected[i]);
    }
    totals_.errors[layer] = errors;
  }

 private:
  ProductEngine* reference_;
  RunTotals& totals_;
  std::vector<int32_t> expected_;
};

}  // namespace bitfold
