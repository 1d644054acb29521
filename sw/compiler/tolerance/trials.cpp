#include "sw/compiler/tolerance/trials.hpp"

#include <algorithm>
#include <numeric>

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "sw/data/relative_error.hpp"
#include "sw/quantize/error_sources.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold {
namespace {

constexpr size_t kJudgedOneIn = 4;

std::vector<Tensor> rows_of(std::vector<Tensor> inputs, size_t first, size_t count) {
  for (Tensor& input : inputs) input = input.rows(first, count);
  return inputs;
}

}  // namespace

Config with_rules(Config config, const LayerRules& rules) {
  config.compiler.layers.insert(config.compiler.layers.end(), rules.begin(), rules.end());
  return config;
}

Trials::Trials(const Model& model, const Config& config, Samples& calibration)
    : model_(model.parts()), config_(config) {
  const size_t count = std::min(calibration.count(), kCalibrationSamples);
  if (count < 2) {
    throw InputError("{}: a tolerance needs 2 calibration samples or more, to judge on some",
                     model_.source.string());
  }
  // Files are often sorted by class, so the judged samples are spread over them all.
  std::vector<int64_t> fitted;
  std::vector<int64_t> judged;
  for (size_t i = 0; i < count; ++i)
    ((count - 1 - i) % kJudgedOneIn == 0 ? judged : fitted).push_back(static_cast<int64_t>(i));
  for (const Tensor& input : calibration.read_inputs(0, count)) {
    fitted_.push_back(take(input, 0, fitted));
    judged_.push_back(take(input, 0, judged));
  }
  example_ = rows_of(fitted_, 0, 1);
  at_place(model_.source.string(), [&] {
    fixed_ = fix_model(model_, example_);
    for (size_t i = 0; i < fixed_.signature.outputs.size(); ++i)
      tails_.push_back(DecisionTail::cut_off(fixed_, i));
    const Interpreter floats(fixed_.fixed.graph);
    const bool has_tails = std::ranges::any_of(tails_, &std::optional<DecisionTail>::has_value);
    expected_.resize(has_tails ? count : judged.size());
    tbb::parallel_for(size_t{0}, expected_.size(), [&](size_t i) {
      const bool is_judged = i < judged.size();
      expected_[i] = run_samples(
          floats, fixed_.signature,
          is_judged ? rows_of(judged_, i, 1) : rows_of(fitted_, i - judged.size(), 1), {});
      for (size_t output = 0; !is_judged && output < tails_.size(); ++output) {
        if (!tails_[output]) expected_[i][output] = {};
      }
    });
  });
}

Network Trials::quantize_with(const LayerRules& rules) const {
  return quantize_fixed(model_, fixed_, with_rules(config_, rules), example_, fitted_);
}

double Trials::error_of(const Network& network) const {
  ReferenceEngine engine(network.layers());
  std::vector<Outputs> outputs(judged_samples());
  tbb::parallel_for(size_t{0}, outputs.size(), [&](size_t sample) {
    outputs[sample] = network.run_all(rows_of(judged_, sample, 1), engine);
  });
  double largest = 0;
  for (size_t i = 0; i < outputs[0].size(); ++i) {
    SquaredError sum;
    for (size_t sample = 0; sample < outputs.size(); ++sample)
      sum.add(squared_error(outputs[sample][i], expected_[sample][i]));
    largest = std::max(largest, tails_[i] ? error_after_tail(i, outputs) : sum.relative());
  }
  return largest;
}

/// Each judged sample's error in the scores is also tried on the scores of all the other samples.
double Trials::error_after_tail(size_t output, const std::vector<Outputs>& outputs) const {
  const DecisionTail& tail = tails_[output].value();
  SquaredError own;
  SquaredError crossed;
  for (size_t sample = 0; sample < expected_.size(); ++sample) {
    const Tensor exact = tail.apply(expected_[sample][output]);
    for (size_t judged = 0; judged < outputs.size(); ++judged) {
      Tensor scores = expected_[sample][output];
      auto* values = scores.writable<float>();
      for (size_t i = 0; i < scores.size(); ++i) {
        values[i] +=
            outputs[judged][output].data<float>()[i] - expected_[judged][output].data<float>()[i];
      }
      const SquaredError error = squared_error(tail.apply(scores), exact);
      crossed.add(error);
      if (judged == sample) own.add(error);
    }
  }
  return std::max(own.relative(), crossed.relative());
}

std::vector<double> Trials::squared_errors_of_layers(const Network& network) const {
  constexpr double kAffordableMacs = 2e11;
  const size_t count = std::min(affordable_samples(network, kAffordableMacs), judged_samples());
  std::vector<double> squares;
  for (const std::vector<double>& errors :
       errors_of_single_layers(fixed_.fixed, network, rows_of(judged_, 0, count),
                               tbb::this_task_arena::max_concurrency())) {
    const double largest = std::ranges::max(errors);
    squares.push_back(largest * largest);
  }
  return squares;
}

}  // namespace bitfold
