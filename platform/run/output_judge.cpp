#include "platform/run/output_judge.hpp"

#include <algorithm>
#include <cstring>

#include "common/arithmetic.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "platform/run/dataset.hpp"
#include "sw/data/padding.hpp"
#include "sw/network/network_parts.hpp"

namespace bitfold {
namespace {

uint64_t count_different(const Tensor& actual, const Tensor& expected) {
  const Shape shape = enclosing_shape(sample_shape_in(actual), sample_shape_in(expected));
  const Tensor a = padded_samples(actual, shape);
  const Tensor b = padded_samples(expected, shape);
  if (a.data<uint8_t>() == b.data<uint8_t>()) return 0;
  const size_t width = size_of(a.type());
  uint64_t different = 0;
  for (size_t at = 0; at < a.bytes().size(); at += width) {
    different += std::memcmp(&a.bytes()[at], &b.bytes()[at], width) != 0;
  }
  return different;
}

}  // namespace

OutputJudge::OutputJudge(const Program& program, const Dataset& dataset, const RunOptions& options)
    : dataset_(dataset),
      options_(options),
      samples_per_pass_(program.samples_per_pass()),
      passes_(ceil_div(dataset.count(), samples_per_pass_)),
      outputs_(program.network.output_specs().size()),
      has_float_model_(options.verify && options.model),
      errors_(has_float_model_ ? passes_ * outputs_ * sizeof(PassErrors) : 1) {
  if (!dataset.labels.empty())
    scoring_ = find_scoring(program.network.parts().signature, labels_per_sample(dataset));
  const bool is_whole_matrix =
      program.network.is_matrix() &&
      config_for_layer(program.image.config, program.network.layers()[0].name).compiler.sparsity ==
          0;
  if (has_float_model_ && !is_whole_matrix) float_model_.emplace(*options.model, *dataset.samples);
}

std::span<OutputJudge::PassErrors> OutputJudge::errors_of_pass(size_t pass) const {
  return {reinterpret_cast<PassErrors*>(errors_.bytes().data()) + pass * outputs_, outputs_};
}

void OutputJudge::record(size_t first, const std::vector<Tensor>& inputs, const Outputs& outputs,
                         const Outputs& expected, RunTotals& totals) const {
  if (options_.outputs != nullptr) options_.outputs->write(first, outputs);
  const auto count = static_cast<size_t>(inputs[0].shape()[0]);
  totals.samples += count;
  const Outputs floats = float_model_ ? float_model_->run_all(inputs) : expected;
  if (floats.size() != outputs.size())
    throw InputError("{}: is not the model that was compiled", options_.model->source().string());
  for (size_t i = 0; i < outputs_; ++i) {
    const uint64_t different = count_different(outputs[i], expected[i]);
    totals.output_mismatches += different;
    if (!has_float_model_) continue;
    const SquaredError chip = squared_error(outputs[i], floats[i]);
    errors_of_pass(first / samples_per_pass_)[i] = {
        chip, different == 0 ? chip : squared_error(expected[i], floats[i])};
  }
  if (!scoring_) return;
  const size_t each = labels_per_sample(dataset_);
  const auto labels = std::span(dataset_.labels).subspan(first * each, count * each);
  totals.labels += labels.size();
  at_place(fmt::format("{}: sample {}", dataset_.labels_source.string(), first), [&] {
    totals.correct += scoring_->count_correct(outputs, labels);
    totals.correct_reference += scoring_->count_correct(expected, labels);
    totals.correct_float += scoring_->count_correct(floats, labels);
  });
}

void OutputJudge::finish(RunTotals& totals) const {
  totals.verified = options_.verify;
  totals.labelled = scoring_.has_value();
  totals.scored_output = scoring_ ? scoring_->output : 0;
  if (!has_float_model_) return;
  for (size_t i = 0; i < outputs_; ++i) {
    PassErrors sum;
    std::vector<size_t> order(passes_);
    for (size_t pass = 0; pass < passes_; ++pass) {
      sum.chip.add(errors_of_pass(pass)[i].chip);
      sum.reference.add(errors_of_pass(pass)[i].reference);
      order[pass] = pass;
    }
    constexpr size_t kWorstKept = 8;
    std::ranges::stable_sort(order, std::greater(),
                             [&](size_t pass) { return errors_of_pass(pass)[i].reference.error; });
    order.resize(std::min(order.size(), kWorstKept));
    totals.fidelity.push_back({sum.chip.relative(), sum.reference.relative(), std::move(order)});
  }
}

}  // namespace bitfold
