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
    const Interpreter floats(fixed_.fixed.graph);
    for (size_t i = 0; i < judged.size(); ++i)
      expected_.push_back(run_samples(floats, fixed_.signature, rows_of(judged_, i, 1), {}));
  });
}

Network Trials::quantize_with(const LayerRules& rules) const {
  return quantize_fixed(model_, fixed_, with_rules(config_, rules), example_, fitted_);
}

double Trials::error_of(const Network& network) const {
  ReferenceEngine engine(network.layers());
  std::vector<Outputs> outputs(expected_.size());
  tbb::parallel_for(size_t{0}, outputs.size(), [&](size_t sample) {
    outputs[sample] = network.run_all(rows_of(judged_, sample, 1), engine);
  });
  double largest = 0;
  for (size_t i = 0; i < outputs[0].size(); ++i) {
    SquaredError sum;
    for (size_t sample = 0; sample < outputs.size(); ++sample)
      sum.add(squared_error(outputs[sample][i], expected_[sample][i]));
    largest = std::max(largest, sum.relative());
  }
  return largest;
}

std::vector<double> Trials::squared_errors_of_layers(const Network& network) const {
  constexpr double kAffordableMacs = 2e11;
  const size_t count = std::min(affordable_samples(network, kAffordableMacs), judged_samples());
  std::vector<double> squares;
  for (const std::vector<double>& errors : errors_of_single_layers(
           model_, network, rows_of(judged_, 0, count), tbb::this_task_arena::max_concurrency())) {
    const double largest = std::ranges::max(errors);
    squares.push_back(largest * largest);
  }
  return squares;
}

}  // namespace bitfold
