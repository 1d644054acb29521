#include "sw/graph/operator.hpp"

#include "common/memory_limit.hpp"
#include "sw/graph/control_flow.hpp"

namespace bitfold {

const OperatorTable& host_operators() {
  static const OperatorTable table = [] {
    OperatorTable all;
    add_activation_operators(all);
    add_arithmetic_operators(all);
    add_control_operators(all);
    add_indexing_operators(all);
    add_layer_operators(all);
    add_normalization_operators(all);
    add_pooling_operators(all);
    add_product_operators(all);
    add_quantization_operators(all);
    add_reduction_operators(all);
    add_resize_operators(all);
    add_sampling_operators(all);
    add_scatter_operators(all);
    add_selection_operators(all);
    add_shape_operators(all);
    add_signal_operators(all);
    return all;
  }();
  return table;
}

const Tensor& Call::input(size_t index) const {
  if (!has(index)) throw InputError("input {} is missing", index);
  return *inputs[index];
}

const Tensor& Call::floats(size_t index, size_t least_rank) const {
  const Tensor& value = input(index);
  if (value.type() != DType::kFloat32) {
    throw InputError("input {} is {}; only floats are supported", index, name_of(value.type()));
  }
  if (value.rank() < least_rank) {
    throw InputError("input {} has shape {}, but needs {} dimensions or more", index,
                     shape_text(value.shape()), least_rank);
  }
  return value;
}

const Tensor& Call::scalar(size_t index) const {
  const Tensor& value = input(index);
  if (value.size() != 1) {
    throw InputError("input {} has shape {}, but must be one number", index,
                     shape_text(value.shape()));
  }
  return value;
}

std::vector<int64_t> Call::list(size_t index, std::string_view attribute) const {
  return has(index) ? input(index).integers() : node.integers(attribute);
}

size_t Call::axis(int64_t otherwise) const {
  return resolve_axis(node.integer("axis", otherwise), input(0).rank());
}

bool is_view(const Call& call, const Tensor& output) {
  return call.has(0) && output.data<uint8_t>() == call.input(0).data<uint8_t>();
}

Outputs evaluate(const Operator& op, const Call& call) {
  Outputs outputs;
  try {
    outputs = op(call);
  } catch (const std::bad_alloc&) {
    throw MemoryShortage("needs more memory than is free");
  }
  for (size_t i = outputs.size(); i < call.node.outputs.size(); ++i) {
    if (call.node.outputs[i] != kNoValue) throw InputError("output {} is not supported", i);
  }
  return outputs;
}

}  // namespace bitfold
