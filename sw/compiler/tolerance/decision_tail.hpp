#pragma once

#include "sw/import/model_parts.hpp"

namespace bitfold {

/// The last nodes before an output, from a Softmax, Sigmoid or ArgMax on. They hide an error in the
/// scores unless the sample is a close call, so a few samples say little about the output's error.
class DecisionTail {
 public:
  /// Makes the scores the model's output instead. Nothing if the output has no such tail.
  static std::optional<DecisionTail> cut_off(FixedModel& model, size_t output);

  /// The output for one sample's scores. Both stand behind an axis of 1.
  Tensor apply(const Tensor& scores) const;

 private:
  explicit DecisionTail(Graph graph) : interpreter_(std::move(graph)) {}

  Interpreter interpreter_;
};

}  // namespace bitfold
