#include "sw/quantize/quantize.hpp"

#include <algorithm>
#include <utility>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "sw/graph/ops/product_ops.hpp"
#include "sw/import/model_parts.hpp"
#include "sw/layer/layer_checks.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/quantize/integer_weights.hpp"
#include "sw/quantize/layer_inputs.hpp"
#include "sw/quantize/prune.hpp"

namespace bitfold {
namespace {

std::span<float> floats_of(Tensor& tensor) {
  return {tensor.writable<float>(), tensor.size()};
}

NetworkParts matrix_network(const ModelParts& model, Tensor matrix, const Config& given) {
  require_rules_match(given, {"matrix"});
  const Config config = config_for_layer(given, "matrix");
  if (config.compiler.place == Place::kHost)
    throw InputError("a single matrix cannot be placed on the host, for nothing would be left");
  if (config.compiler.sparsity > 0) {
    Tensor floats = matrix.cast(DType::kFloat32);
    prune_smallest({floats_of(floats)}, config.compiler.sparsity);
    matrix = floats.cast(DType::kInt8);
  }
  const size_t cols = matrix.shape()[1];
  const std::span values(matrix.data<int8_t>(), matrix.size());
  const Node product{
      "matrix",
      kLayerProduct,
      {0},
      {1},
      {{"layer", integer_attribute(0)}, {"bits", integer_attribute(config.arch.input_bits)}}};
  NetworkParts parts{
      model.source, matrix_signature(matrix),
      Interpreter({.value_count = 2, .nodes = {product}, .inputs = {0}, .outputs = {1}})};
  parts.layers.push_back({"matrix",
                          "MatMul",
                          {values.size() / cols, cols, 1, {values.begin(), values.end()}},
                          1,
                          config.arch.weight_bits,
                          config.arch.input_bits});
  parts.example = {Tensor(DType::kInt8, {1, matrix.shape()[0]})};
  check_weights(parts.layers.front(), config.arch.weight_bits);
  return parts;
}

/// A layer with a sparsity of its own stays out of the network's one threshold.
void prune_products(std::vector<Product>& products, const Config& config) {
  std::vector<std::span<float>> together;
  for (Product& product : products) {
    const double sparsity = product.config.compiler.sparsity;
    if (sparsity <= 0) continue;
    if (config.compiler.pruning == PruningScope::kLayer ||
        has_own_setting(config, product.node->name, "sparsity")) {
      prune_smallest({floats_of(product.weights)}, sparsity);
    } else {
      together.push_back(floats_of(product.weights));
    }
  }
  prune_smallest(together, config.compiler.sparsity);
}

/// Makes `node` the kLayerProduct of a new layer.
Layer lower_product(Node& node, const Product& product, const IntegerInput& input, Graph& graph) {
  const Config& config = product.config;
  IntegerWeights weights = integer_weights(product, node.integer("group", 1),
                                           config.arch.weight_bits, config.compiler.weight_scales);
  const auto add_integers = [&](const std::vector<int64_t>& values) {
    return graph.add_constant(Tensor::of_integers(values).cast(DType::kInt32));
  };
  node.inputs.assign(kLayerInputCount, kNoValue);
  node.inputs[kLayerIntegers] = input.integers;
  node.inputs[kLayerInputZero] = input.zero;
  if (input.zero != kNoValue) node.inputs[kLayerWeightSums] = add_integers(weights.sums);
  if (!weights.zeros.empty()) node.inputs[kLayerWeightZeros] = add_integers(weights.zeros);
  if (!node.has(kIntegerResult)) {
    node.inputs[kLayerInputScale] = input.scale;
    node.inputs[kLayerWeightScales] = graph.add_constant(Tensor::of_floats(weights.scales));
    node.inputs[kLayerBias] = graph.add_constant(Tensor::of_floats(product.bias));
  }
  Layer layer{node.name,
              std::string(node.text(kOriginalOp, node.op)),
              std::move(weights.matrix),
              1,
              config.arch.weight_bits,
              config.arch.input_bits};
  std::erase_if(node.attributes, [&](const auto& attribute) {
    const std::string& key = attribute.first;
    return node.op != "Conv" || (key != "kernel_shape" && key != "strides" && key != "dilations" &&
                                 key != "pads" && key != "auto_pad");
  });
  node.op = kLayerProduct;
  return layer;
}

/// Turns products into layers, in the order of the nodes.
class Lowering {
 public:
  Lowering(std::vector<Product>& products, const ValueRanges& ranges, Graph& graph)
      : products_(products), ranges_(ranges), graph_(graph) {}

  std::vector<Layer> layers;

  std::vector<Node> lower(const std::vector<Node>& source, LayerInputs inputs) {
    std::vector<Node> nodes;
    for (const Node& original : source) {
      Node node = original;
      for (size_t i = 0; i < node.branches.size(); ++i)
        node.branches[i].nodes = lower(original.branches[i].nodes, inputs);
      const size_t index = layers.size();
      if (index < products_.size() && products_[index].node == &original) {
        const Product product = std::exchange(products_[index], {});
        layers.push_back(at_place(fmt::format("layer '{}'", node.name), [&] {
          const int bits = product.config.arch.input_bits;
          return lower_product(node, product, inputs.integers_for(node, bits, ranges_, nodes),
                               graph_);
        }));
        node.attributes["layer"] = integer_attribute(static_cast<int64_t>(index));
      }
      nodes.push_back(std::move(node));
    }
    return nodes;
  }

 private:
  std::vector<Product>& products_;
  const ValueRanges& ranges_;
  Graph& graph_;
};

bool data_decides_work(const FixedGraph& fixed) {
  bool decides = !fixed.varying.empty();
  for_each_node(fixed.graph.nodes, [&](const Node& node) {
    const bool is_counted = node.op == "Loop" && node.input(1) == kNoValue &&
                            fixed.graph.constant(node.input(0)) != nullptr;
    decides |= !node.branches.empty() && !is_counted;
  });
  return decides;
}

}  // namespace

Network quantize_fixed(const ModelParts& model, FixedModel fixed_model, const Config& config,
                       const std::vector<Tensor>& example, const std::vector<Tensor>& samples) {
  return Network::assemble(at_place(model.source.string(), [&]() -> NetworkParts {
    FixedGraph& fixed = fixed_model.fixed;
    Graph& graph = fixed.graph;
    const uint64_t sample_bytes = peak_memory(graph, fixed.sizes).bytes;
    const bool is_dynamic = data_decides_work(fixed);
    std::vector<Product> products = extract_products(fixed, config);
    prune_products(products, config);

    const LayerInputs inputs(fixed);
    const bool calibrates =
        !samples.empty() && !std::ranges::all_of(products, [&](const Product& product) {
          return inputs.is_quantized(product.node->input(0));
        });
    const ValueRanges ranges =
        calibrates ? calibrate(fixed, products, fixed_model.signature, samples) : ValueRanges();

    Lowering lowering(products, ranges, graph);
    graph.nodes = lowering.lower(graph.nodes, inputs);
    graph.remove_unused();
    return {.source = model.source,
            .signature = fixed_model.signature,
            .interpreter = Interpreter(std::move(graph)),
            .layers = std::move(lowering.layers),
            .synthetic_weights = model.synthetic_weights,
            .is_calibrated = calibrates,
            .sample_memory_bytes = sample_bytes,
            .example = example,
            .data_decides_work = is_dynamic};
  }));
}

Network quantize(const Model& model, const Config& config, Samples* calibration,
                 const Shape& sample_shape) {
  const LongStep step("pruning and quantising");
  const ModelParts& parts = model.parts();
  const std::string source = parts.source.string();
  if (parts.matrix) {
    return Network::assemble(
        at_place(source, [&] { return matrix_network(parts, *parts.matrix, config); }));
  }
  std::vector<Tensor> samples;
  if (calibration != nullptr && calibration->count() > 0)
    samples = calibration->read_inputs(0, std::min(calibration->count(), kCalibrationSamples));
  const std::vector<Tensor> example =
      at_place(source, [&] { return example_sample(parts, calibration, sample_shape); });
  FixedModel fixed = at_place(source, [&] { return fix_model(parts, example); });
  if (const int64_t batch = fixed.fixed.repeats; batch > 1) {
    print_warning(
        fmt::format("the model's batch is fixed at {0}, so each sample runs {0} times; export it "
                    "with a batch of 1 for true cycles and energy",
                    batch));
  }
  return quantize_fixed(parts, std::move(fixed), config, example, samples);
}

}  // namespace bitfold
