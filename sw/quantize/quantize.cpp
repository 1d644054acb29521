#include "sw/quantize/quantize.hpp"

#include <algorithm>
#include <utility>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "sw/import/model_parts.hpp"
#include "sw/layer/layer_checks.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/quantize/integer_weights.hpp"
#include "sw/quantize/lowering.hpp"
#include "sw/quantize/prune.hpp"
#include "sw/quantize/tuned/spread_sparsity.hpp"
#include "sw/quantize/tuned/tune.hpp"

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
    if (!shares_sparsity(product, config)) {
      prune_smallest({floats_of(product.weights)}, sparsity);
    } else {
      together.push_back(floats_of(product.weights));
    }
  }
  prune_smallest(together, config.compiler.sparsity);
}

void spare_one_bit_layers(std::vector<Product>& products, LayerNotes& notes) {
  for (Product& product : products) {
    if (product.config.arch.weight_bits > 1 || product.config.compiler.sparsity <= 0) continue;
    product.config.compiler.sparsity = 0;
    notes.add("not pruned, since a weight of one bit cannot be zero", product);
  }
}

void drop_grids_that_do_not_fit(std::vector<Product>& products, LayerNotes& notes) {
  for (Product& product : products) {
    const int bits = product.config.arch.weight_bits;
    const int needed = product.grid ? bits_of_grid(product) : 0;
    if (needed <= bits) continue;
    product.grid.reset();
    notes.add(fmt::format("the file's weights of {} bits are quantised again, to {}", needed, bits),
              product);
  }
}

/// Prunes the products, and gives nothing unless it calibrates their inputs.
std::optional<InputScalings> fit_products(const FixedModel& model, std::vector<Product>& products,
                                          const Config& config, const std::vector<Tensor>& samples,
                                          const LayerInputs& inputs, LayerNotes& notes) {
  spare_one_bit_layers(products, notes);
  const bool wants_tuning = config.compiler.quantizer == Quantizer::kTuned;
  const bool tunes = wants_tuning && !samples.empty();
  if (wants_tuning && !tunes)
    notes.add("quantizer 'tuned' needs calibration samples; 'minmax' is used instead");
  if (tunes) {
    spread_sparsity(products, config);
  } else {
    prune_products(products, config);
  }
  drop_grids_that_do_not_fit(products, notes);
  const auto is_settled = [&](const Product& product) {
    return inputs.is_quantized(product) &&
           (!tunes || (product.grid && product.config.compiler.sparsity <= 0));
  };
  if (samples.empty() || std::ranges::all_of(products, is_settled)) return std::nullopt;
  if (tunes) return tune(model.fixed, products, model.signature, samples, inputs, notes);
  return calibrate(model.fixed, products, model.signature, samples, notes);
}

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
    const LayerInputs inputs(fixed);
    LayerNotes notes;
    const std::optional<InputScalings> scalings =
        fit_products(fixed_model, products, config, samples, inputs, notes);
    std::vector<Layer> layers =
        lower_products(graph, std::move(products), inputs, scalings.value_or(InputScalings()),
                       config.arch.input_bits, notes);
    return {.source = model.source,
            .signature = fixed_model.signature,
            .interpreter = Interpreter(std::move(graph)),
            .layers = std::move(layers),
            .synthetic_weights = model.synthetic_weights,
            .is_calibrated = scalings.has_value(),
            .sample_memory_bytes = sample_bytes,
            .example = example,
            .data_decides_work = is_dynamic,
            .notes = notes.lines()};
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
  Network network = quantize_fixed(parts, std::move(fixed), config, example, samples);
  for (const std::string& note : network.parts().notes) print_note(note);
  return network;
}

}  // namespace bitfold
