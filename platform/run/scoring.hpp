#pragma once

#include <span>

#include "sw/network/signature.hpp"

namespace bitfold {

/// How one output of a network is held against labels.
struct Scoring {
  enum class Rule { kLargest, kClass, kAboveZero, kAboveHalf };

  size_t output = 0;
  Rule rule = Rule::kLargest;
  AxisSplit split;  ///< Of one sample's output, at the axis of the classes.

  /// Nothing where the output names its classes itself.
  std::optional<int64_t> classes() const;

  /// `outputs` are all those of some samples, and `labels` theirs.
  uint64_t count_correct(const Outputs& outputs, std::span<const int64_t> labels) const;
};

/// Of the first output, or else of the only one that can have so many labels. Throws an InputError,
/// without a place, where that leaves any doubt.
Scoring find_scoring(const Signature& signature, size_t labels_per_sample);

/// Whether a row of `length` numbers is a sample's classes in order, and not one-hot.
bool takes_sequence(const Signature& signature, size_t length);

}  // namespace bitfold
