#include "sw/quantize/lowering.hpp"

#include <algorithm>
#include <utility>

#include "sw/graph/ops/product_ops.hpp"
#include "sw/quantize/integer_weights.hpp"

namespace bitfold {
namespace {

/// Whether the sums are themselves the result.
bool needs_no_scales(const Product& product, const IntegerInput& input,
                     const IntegerWeights& weights) {
  return product.node->has(kIntegerResult) && input.is_own &&
         std::ranges::all_of(weights.scales, [](float scale) { return scale == 1; }) &&
         std::ranges::all_of(product.bias, [](float bias) { return bias == 0; });
}

/// Makes `node` the kLayerProduct of a new layer.
Layer lower_product(Node& node, const Product& product, const IntegerInput& input, int chip_bits,
                    Graph& graph) {
  IntegerWeights weights = integer_weights(product);
  Layer layer{node.name,
              std::string(node.text(kOriginalOp, node.op)),
              std::move(weights.matrix),
              1,
              weights.bits,
              input.bits};
  std::erase_if(node.attributes, [&](const auto& attribute) {
    const std::string& key = attribute.first;
    return node.op != "Conv" || (key != "kernel_shape" && key != "strides" && key != "dilations" &&
                                 key != "pads" && key != "auto_pad");
  });
  if (input.bipolar) node.attributes[kBipolarInputs] = integer_attribute(1);
  if (!input.bipolar && input.bits < chip_bits)
    node.attributes[kInputShift] = integer_attribute(chip_bits - input.bits);
  if (weights.doubled) node.attributes[kDoubledWeights] = integer_attribute(1);
  node.op = kLayerProduct;

  const auto add_integers = [&](const std::vector<int64_t>& values) {
    return graph.add_constant(Tensor::of_integers(values).cast(DType::kInt32));
  };
  node.inputs.assign(kLayerInputCount, kNoValue);
  node.inputs[kLayerIntegers] = input.integers;
  node.inputs[kLayerInputZero] = input.zero;
  if (input.zero != kNoValue || input.bipolar)
    node.inputs[kLayerWeightSums] = add_integers(weights.sums);
  if (!weights.zeros.empty()) node.inputs[kLayerWeightZeros] = add_integers(weights.zeros);
  if (needs_no_scales(product, input, weights)) return layer;
  if (product.node->has(kIntegerResult)) node.attributes[kIntegerResult] = integer_attribute(1);
  node.inputs[kLayerInputScale] = input.scale;
  node.inputs[kLayerWeightScales] = graph.add_constant(Tensor::of_floats(weights.scales));
  node.inputs[kLayerBias] = graph.add_constant(Tensor::of_floats(product.bias));
  return layer;
}

struct Lowering {
  Graph& graph;
  std::vector<Product> products;
  const InputScalings& scalings;
  int chip_bits;
  LayerNotes& notes;
  std::vector<Layer> layers;

  std::vector<Node> lower(const std::vector<Node>& source, LayerInputs inputs) {
    std::vector<Node> nodes;
    for (const Node& original : source) {
      Node node = original;
      for (size_t i = 0; i < node.branches.size(); ++i)
        node.branches[i].nodes = lower(original.branches[i].nodes, inputs);
      const size_t index = layers.size();
      if (index < products.size() && products[index].node == &original) {
        const Product product = std::exchange(products[index], {});
        layers.push_back(at_place(fmt::format("layer '{}'", node.name), [&] {
          return lower_product(node, product, inputs.integers_for(product, scalings, nodes, notes),
                               chip_bits, graph);
        }));
        node.attributes["layer"] = integer_attribute(static_cast<int64_t>(index));
      }
      nodes.push_back(std::move(node));
    }
    return nodes;
  }
};

}  // namespace

std::vector<Layer> lower_products(Graph& graph, std::vector<Product> products,
                                  const LayerInputs& inputs, const InputScalings& scalings,
                                  int chip_bits, LayerNotes& notes) {
  Lowering lowering{graph, std::move(products), scalings, chip_bits, notes};
  graph.nodes = lowering.lower(graph.nodes, inputs);
  graph.remove_unused();
  return std::move(lowering.layers);
}

}  // namespace bitfold
