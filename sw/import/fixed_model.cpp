#include <algorithm>

#include "bitfold/common/error.hpp"
#include "common/text.hpp"
#include "sw/data/padding.hpp"
#include "sw/import/model_parts.hpp"
#include "sw/import/output_meaning.hpp"
#include "sw/import/single_sample.hpp"

namespace bitfold {
namespace {

Shape declared_sample_shape(const ModelParts& model, size_t input) {
  const InputSpec& spec = model.inputs[input];
  if (!spec.any_rank && std::ranges::count(spec.sample_shape, -1) == 0) return spec.sample_shape;
  throw InputError(
      "the model leaves {} open ({}); give {}",
      model.inputs.size() == 1 ? "its input's shape"
                               : "the shape of input '" + printable(spec.name) + "'",
      spec.any_rank ? "none is declared" : "samples are " + shape_text(spec.sample_shape),
      input == 0 ? "--input-shape" : "samples with --calibrate");
}

InputPort input_port(const InputSpec& spec, const Shape& given) {
  if (spec.any_rank || spec.allows(given)) {
    const bool lacks_batch = spec.any_rank || spec.whole_shape.size() != given.size();
    return {spec.name, spec.type, given, lacks_batch ? with_first_axis(1, given) : given};
  }
  if (spec.allows_whole(given)) return {spec.name, spec.type, given, given};
  throw InputError("takes samples of {}, not {}", shape_text(spec.sample_shape), shape_text(given));
}

OutputPort output_port(const DeclaredOutput& declared, const FixedGraph& fixed, ValueId id) {
  const ValueFacts& facts = fixed.facts.at(id);
  OutputPort port{declared.name, declared.type.value_or(facts.type), facts.shape,
                  fixed.varying.contains(id)};
  trace_meaning(fixed, id, port);
  return port;
}

}  // namespace

Signature matrix_signature(const Tensor& matrix) {
  const int64_t rows = matrix.shape()[0];
  return {{{"input", DType::kInt8, {rows}, {1, rows}}},
          {{"output", DType::kInt32, {1, matrix.shape()[1]}, false, Meaning::kScores, 1}},
          true};
}

std::vector<Tensor> example_sample(const ModelParts& model, Samples* samples,
                                   const Shape& sample_shape) {
  if (samples != nullptr && samples->count() > 0) {
    if (!sample_shape.empty() && samples->sample_shape() != sample_shape) {
      throw InputError("the calibration samples have shape {}, but the input's have {}",
                       shape_text(samples->sample_shape()), shape_text(sample_shape));
    }
    return samples->read_inputs(0, 1);
  }
  std::vector<Tensor> zeros;
  for (size_t i = 0; i < model.inputs.size(); ++i) {
    const bool is_given = i == 0 && !sample_shape.empty();
    zeros.emplace_back(
        model.inputs[i].type,
        with_first_axis(1, is_given ? sample_shape : declared_sample_shape(model, i)));
  }
  return zeros;
}

FixedModel fix_model(const ModelParts& model, const std::vector<Tensor>& example) {
  if (example.size() != model.inputs.size())
    throw InputError("takes {} inputs, not {}", model.inputs.size(), example.size());
  Signature signature;
  for (size_t i = 0; i < example.size(); ++i)
    signature.inputs.push_back(input_port(model.inputs[i], sample_shape_in(example[i])));
  const bool is_batched = std::ranges::all_of(signature.inputs, [](const InputPort& port) {
    return port.lacks_batch_axis() || port.graph_shape.size() < 2;
  });
  FixedGraph fixed = fix_single_sample(model.graph, is_batched ? model.batch : 1, signature,
                                       signature.graph_inputs(example, 0));
  for (size_t i = 0; i < model.outputs.size(); ++i)
    signature.outputs.push_back(output_port(model.outputs[i], fixed, fixed.graph.outputs[i]));
  const auto is_empty = [](const OutputPort& port) {
    return !port.varies && element_count(port.graph_shape) == 0;
  };
  if (std::ranges::all_of(signature.outputs, is_empty))
    throw InputError("the output is empty: {}", shape_text(signature.outputs[0].graph_shape));
  return {std::move(signature), std::move(fixed)};
}

}  // namespace bitfold
