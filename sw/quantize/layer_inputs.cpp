#include "sw/quantize/layer_inputs.hpp"

#include "sw/graph/ops/product_ops.hpp"

namespace bitfold {

Attributes quantizer_attributes(const InputScaling& scaling, int bits) {
  Attributes attributes{{"bits", integer_attribute(bits)}};
  // Calibration that saw only zeros knows no range.
  if (scaling.range.least < scaling.range.most)
    attributes["range"] = Tensor::of_floats({scaling.range.least, scaling.range.most});
  return attributes;
}

LayerInputs::LayerInputs(FixedGraph& fixed)
    : graph_(fixed.graph), fixed_(fixed), finder_(std::make_shared<OwnIntegerFinder>(fixed)) {}

bool LayerInputs::is_quantized(const Product& product) const {
  const std::optional<OwnIntegers> own = finder_->find(product.node->input(0));
  return own && own->bits <= product.config.arch.input_bits;
}

IntegerInput LayerInputs::keep_integers(const Node& product, const OwnIntegers& own,
                                        std::vector<Node>& nodes) {
  const Node& source = *own.dequantizer;
  IntegerInput input{source.input(0), source.input(1), source.input(2),
                     own.bits,        own.bipolar,     true};
  const bool keeps_type = fixed_.facts.at(input.integers).type == own.type;
  if (source.outputs[0] == product.input(0) && keeps_type) return input;
  // The floats still lie on the dequantiser's grid, so quantising them again is exact.
  if (!keeps_type && input.zero != kNoValue)
    input.zero = graph_.add_constant(graph_.constant(input.zero)->cast(own.type));
  const ValueId zero =
      input.zero != kNoValue ? input.zero : graph_.add_constant(Tensor(own.type, {}));
  input.integers = graph_.new_value();
  nodes.push_back(
      {product.name, "QuantizeLinear", {product.input(0), input.scale, zero}, {input.integers}});
  return input;
}

IntegerInput LayerInputs::integers_for(const Product& product, const InputScalings& scalings,
                                       std::vector<Node>& nodes, LayerNotes& notes) {
  const Node& node = *product.node;
  const ScalingKey key = scaling_key(product);
  const int bits = key.second;
  const std::optional<OwnIntegers> own = finder_->find(key.first);
  if (!own && node.has(kIntegerResult))
    throw InputError("its input must be bytes with one zero point");
  if (own && own->bits > bits)
    notes.add(
        fmt::format("the file's inputs of {} bits are quantised again, to {}", own->bits, bits),
        product);
  if (const auto made = made_.find(key); made != made_.end()) return made->second;
  if (own && own->bits <= bits) return made_[key] = keep_integers(node, *own, nodes);

  const InputScaling scaling = scalings.contains(key) ? scalings.at(key) : InputScaling();
  const IntegerInput input{graph_.new_value(), graph_.new_value(), kNoValue, bits, bits == 1};
  ValueId floats = key.first;
  if (scaling.factors) {
    floats = graph_.new_value();
    nodes.push_back(
        {node.name, "Mul", {key.first, graph_.add_constant(*scaling.factors)}, {floats}});
  }
  nodes.push_back({node.name,
                   kLayerQuantize,
                   {floats},
                   {input.integers, input.scale},
                   quantizer_attributes(scaling, bits)});
  return made_[key] = input;
}

}  // namespace bitfold
