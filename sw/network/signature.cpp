#include "sw/network/signature.hpp"

#include <algorithm>

#include "common/text.hpp"
#include "sw/data/padding.hpp"

namespace bitfold {

std::vector<InputSpec> Signature::input_specs() const {
  std::vector<InputSpec> specs;
  for (const InputPort& port : inputs)
    specs.push_back({port.type, port.sample_shape, is_matrix, false, port.name, port.graph_shape});
  return specs;
}

Shape Signature::sample_shape_of(const Shape& output) const {
  const bool has_batch = std::ranges::any_of(inputs, &InputPort::lacks_batch_axis);
  return {output.begin() + (has_batch && !output.empty() && output[0] == 1 ? 1 : 0), output.end()};
}

std::vector<Tensor> Signature::graph_inputs(const std::vector<Tensor>& samples,
                                            size_t sample) const {
  std::vector<Tensor> tensors;
  for (size_t i = 0; i < inputs.size(); ++i) {
    const InputPort& port = inputs[i];
    const Tensor own = samples[i].shape()[0] == 1 ? samples[i] : samples[i].rows(sample, 1);
    tensors.push_back(
        own.cast(is_float(port.type) ? DType::kFloat32 : port.type).reshaped(port.graph_shape));
  }
  return tensors;
}

Outputs Signature::sample_outputs(Outputs from_graph) const {
  for (size_t i = 0; i < outputs.size(); ++i) {
    const OutputPort& port = outputs[i];
    Tensor& output = from_graph[i];
    output = output.cast(port.type).reshaped(
        with_first_axis(1, port.varies ? output.shape() : port.graph_shape));
  }
  return from_graph;
}

size_t Signature::count_samples(const std::vector<Tensor>& samples) const {
  if (samples.size() != inputs.size())
    throw InputError("takes {} inputs, not {}", inputs.size(), samples.size());
  const int64_t count = samples[0].rank() > 0 ? samples[0].shape()[0] : 0;
  for (size_t i = 0; i < inputs.size(); ++i) {
    const InputPort& port = inputs[i];
    const Tensor& given = samples[i];
    const bool type_fits = is_matrix ? is_byte(given.type()) : given.type() == port.type;
    const auto has = [&](const Shape& shape) {
      return given.shape() == with_first_axis(count, shape);
    };
    if (type_fits && (has(port.sample_shape) || (!is_matrix && has(port.graph_shape)))) continue;
    throw InputError("{}takes {} samples of shape {}, not {} {}",
                     inputs.size() > 1 ? "input '" + printable(port.name) + "' " : "",
                     name_of(port.type), shape_text(port.sample_shape), name_of(given.type()),
                     shape_text(given.shape()));
  }
  return count;
}

Outputs run_samples(const Interpreter& interpreter, const Signature& signature,
                    const std::vector<Tensor>& samples, const Context& context,
                    const Interpreter::Observer& observe) {
  const size_t count = signature.count_samples(samples);
  Outputs outputs;
  if (count == 0) {
    for (const OutputPort& port : signature.outputs)
      outputs.emplace_back(port.type, with_first_axis(0, port.graph_shape));
    return outputs;
  }
  if (signature.is_matrix) {
    const OutputPort& port = signature.outputs[0];
    return {interpreter.run(samples, context, observe)[0].cast(port.type).reshaped(
        with_first_axis(static_cast<int64_t>(count), port.graph_shape))};
  }
  std::vector<std::vector<Tensor>> parts(signature.outputs.size());
  for (size_t sample = 0; sample < count; ++sample) {
    outputs = signature.sample_outputs(
        interpreter.run(signature.graph_inputs(samples, sample), context, observe));
    for (size_t i = 0; i < parts.size(); ++i) parts[i].push_back(outputs[i]);
  }
  for (size_t i = 0; count > 1 && i < parts.size(); ++i) outputs[i] = concatenate_padded(parts[i]);
  return outputs;
}

Tensor first_output(const Signature& signature, const Outputs& outputs) {
  const Shape& shape = outputs[0].shape();
  return outputs[0].reshaped(
      with_first_axis(shape[0], signature.sample_shape_of({shape.begin() + 1, shape.end()})));
}

}  // namespace bitfold
