#include "sw/quantize/layer_inputs.hpp"

#include <set>

#include "sw/graph/ops/product_ops.hpp"

namespace bitfold {

LayerInputs::LayerInputs(FixedGraph& fixed) : fixed_(fixed) {
  for_each_node(fixed.graph.nodes, [&](const Node& node) {
    for (const ValueId id : node.outputs) producers_[id] = &node;
  });
}

/// Whether every element of the result is zero or an element of the first input.
bool LayerInputs::keeps_grid(const Node& node) const {
  static const std::set<std::string> selectors{
      "DepthToSpace", "Dropout", "Expand", "Flatten",   "Gather",   "GlobalMaxPool",
      "Identity",     "MaxPool", "Relu",   "Reshape",   "Slice",    "SpaceToDepth",
      "Split",        "Squeeze", "Tile",   "Transpose", "Unsqueeze"};
  if (node.op == "Resize" || node.op == "Upsample")
    return node.text("mode", "nearest") == "nearest";
  if (node.op != "Pad") return selectors.contains(node.op);
  if (node.input(2) == kNoValue) return node.real("value", 0) == 0;
  const Tensor* fill = fixed_.graph.constant(node.input(2));
  return fill != nullptr && (fill->size() == 0 || fill->at(0) == 0);
}

const Node* LayerInputs::find_dequantizer(ValueId value) const {
  auto producer = producers_.find(value);
  while (producer != producers_.end() && keeps_grid(*producer->second)) {
    producer = producers_.find(producer->second->input(0));
  }
  if (producer == producers_.end() || producer->second->op != "DequantizeLinear") return nullptr;
  const Node& node = *producer->second;
  const auto is_single = [&](ValueId id) {
    return id == kNoValue || element_count(fixed_.facts.at(id).shape) == 1;
  };
  const bool usable = is_byte(fixed_.facts.at(node.input(0)).type) && is_single(node.input(1)) &&
                      is_single(node.input(2));
  return usable ? &node : nullptr;
}

IntegerInput LayerInputs::own_integers(const Node& product, const Node& dequantizer,
                                       std::vector<Node>& nodes) {
  IntegerInput input{dequantizer.input(0), dequantizer.input(1), dequantizer.input(2)};
  if (dequantizer.outputs[0] == product.input(0)) return input;
  // The floats still lie on the dequantiser's grid, so quantising them again is exact.
  const DType type = fixed_.facts.at(input.integers).type;
  const ValueId zero =
      input.zero != kNoValue ? input.zero : fixed_.graph.add_constant(Tensor(type, {}));
  input.integers = fixed_.graph.new_value();
  nodes.push_back(
      {product.name, "QuantizeLinear", {product.input(0), input.scale, zero}, {input.integers}});
  return input;
}

IntegerInput LayerInputs::integers_for(const Node& product, int bits, const ValueRanges& ranges,
                                       std::vector<Node>& nodes) {
  const ValueId value = product.input(0);
  const Node* dequantizer = find_dequantizer(value);
  if (dequantizer == nullptr && product.has(kIntegerResult)) {
    throw InputError("its input must be bytes with one zero point");
  }
  if (dequantizer != nullptr && bits < 8)
    throw InputError("its input is already quantised to 8 bits, but inputs.bits = {}", bits);
  if (const auto made = made_.find({value, bits}); made != made_.end()) return made->second;
  if (dequantizer != nullptr)
    return made_[{value, bits}] = own_integers(product, *dequantizer, nodes);

  const IntegerInput input{fixed_.graph.new_value(), fixed_.graph.new_value()};
  Node node{product.name,
            kLayerQuantize,
            {value},
            {input.integers, input.scale},
            {{"bits", integer_attribute(bits)}}};
  // Calibration that saw only zeros knows no range.
  if (const auto range = ranges.find(value);
      range != ranges.end() && range->second.least < range->second.most) {
    node.attributes["range"] = Tensor::of_floats({range->second.least, range->second.most});
  }
  nodes.push_back(std::move(node));
  return made_[{value, bits}] = input;
}

}  // namespace bitfold
