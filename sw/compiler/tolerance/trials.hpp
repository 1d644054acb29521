#pragma once

#include "bitfold/spec/config.hpp"
#include "sw/compiler/tolerance/decision_tail.hpp"
#include "sw/quantize/quantize.hpp"

namespace bitfold {

using LayerRules = std::vector<LayerRule>;

/// Quantises a model with further rules on most of the calibration samples, and judges it on the
/// others. Its networks end before any DecisionTail.
class Trials {
 public:
  /// Throws an InputError if there are too few samples to hold some back.
  Trials(const Model& model, const Config& config, Samples& calibration);

  Network quantize_with(const LayerRules& rules) const;

  /// `run.float_error` on the samples that are held back, or what those foretell if that is more.
  double error_of(const Network& network) const;

  /// For each layer, the square of the error that it alone causes.
  std::vector<double> squared_errors_of_layers(const Network& network) const;

  size_t judged_samples() const { return judged_[0].shape()[0]; }

 private:
  double error_after_tail(size_t output, const std::vector<Outputs>& outputs) const;

  const ModelParts& model_;
  const Config& config_;
  std::vector<Tensor> example_;
  FixedModel fixed_;
  std::vector<Tensor> fitted_;
  std::vector<Tensor> judged_;
  std::vector<std::optional<DecisionTail>> tails_;  ///< By output.
  /// For each judged sample; then for each other, but only the outputs that have a tail.
  std::vector<Outputs> expected_;
};

Config with_rules(Config config, const LayerRules& rules);

}  // namespace bitfold
