// What ONNX Runtime's optimiser has fused, taken apart again.
#include <algorithm>
#include <set>

#include "common/text.hpp"
#include "sw/import/spelling.hpp"

namespace bitfold {
namespace {

/// Applies the attribute "activation", whose own attributes are `parameters`.
ValueId activated(GraphBuilder& b, const Node& node, ValueId x, const Attributes& parameters) {
  static const std::set<std::string_view> known{
      "Clip", "Elu",     "HardSigmoid", "HardSwish", "LeakyRelu", "Relu",
      "Selu", "Sigmoid", "Softplus",    "Softsign",  "Tanh",      "ThresholdedRelu"};
  const std::string_view name = node.text("activation", "");
  if (name.empty()) return x;
  if (!known.contains(name)) throw InputError("activation '{}' is not supported", printable(name));
  return b.apply(std::string(name), {x}, parameters);
}

ValueId rewrite_fused_conv(GraphBuilder& b, const Node& node) {
  const ValueId y =
      b.apply("Conv", {node.input(0), node.input(1), node.input(2)}, with_original_op(node));
  const Tensor values =
      node.has("activation_params") ? node.attribute("activation_params") : Tensor();
  Attributes parameters;
  if (values.size() > 0) parameters["alpha"] = parameters["min"] = float_scalar(values.at(0));
  if (values.size() > 1) parameters["beta"] = parameters["max"] = float_scalar(values.at(1));
  return activated(b, node, spell::plus(b, y, node.input(3)), parameters);
}

ValueId rewrite_fused_gemm(GraphBuilder& b, const Node& node) {
  Attributes parameters;
  for (const std::string name : {"alpha", "beta", "gamma"}) {
    if (node.has("activation_" + name)) parameters[name] = node.attribute("activation_" + name);
  }
  return activated(b, node, b.apply("Gemm", node.inputs, with_original_op(node)), parameters);
}

ValueId rewrite_fused_matmul(GraphBuilder& b, const Node& node) {
  const auto operand = [&](size_t index, const std::string& letter) {
    Axes order = all_axes(b.shape(node.input(index)).size());
    if (order.size() < 2) return node.input(index);
    if (node.flag("transBatch" + letter))
      std::rotate(order.begin(), order.begin() + 1, order.end() - 1);
    if (node.flag("trans" + letter)) std::swap(order[order.size() - 2], order.back());
    return b.transpose(node.input(index), order);
  };
  const ValueId y = b.apply("MatMul", {operand(0, "A"), operand(1, "B")}, with_original_op(node));
  return spell::times(b, y, node.real("alpha", 1));
}

ValueId biased_gelu(GraphBuilder& b, ValueId x, ValueId bias, const char* approximation) {
  return b.apply("Gelu", {spell::plus(b, x, bias)},
                 {{"approximate", text_attribute(approximation)}});
}

ValueId rewrite_gemm_fast_gelu(GraphBuilder& b, const Node& node) {
  const ValueId y = b.apply("MatMul", {node.input(0), node.input(1)}, with_original_op(node));
  return biased_gelu(b, y, node.input(2), "tanh");
}

ValueId rewrite_bias_split_gelu(GraphBuilder& b, const Node& node) {
  const ValueIds halves =
      b.apply_all("Split", {spell::plus(b, node.input(0), node.input(1))}, 2, spell::on_axis(-1));
  return b.apply("Mul", {halves[0], b.apply("Gelu", {halves[1]})});
}

Attributes runtime_epsilon(const Node& node) {
  return {{"epsilon", float_scalar(node.real("epsilon", 1e-12F))}};
}

/// The outputs are the result, the mean, the inverse deviation and the sum that was normalised.
Rewrite skip_normalization(bool simplified) {
  return [simplified](GraphBuilder& b, const Node& node) {
    const ValueId biased = spell::plus(b, node.input(0), node.input(simplified ? 3 : 4));
    const ValueId sum = b.apply("Add", {biased, node.input(1)});
    if (simplified) {
      const ValueIds y =
          b.apply_all("RMSNormalization", {sum, node.input(2)}, 2, runtime_epsilon(node));
      return ValueIds{y[0], kNoValue, y[1], sum};
    }
    const bool with_moments =
        node.outputs.size() > 2 && std::max(node.outputs[1], node.outputs[2]) != kNoValue;
    ValueIds outputs =
        b.apply_all("LayerNormalization", {sum, node.input(2), node.input(3)},
                    with_moments || node.outputs.size() == 2 ? 3 : 1, runtime_epsilon(node));
    outputs.resize(3, kNoValue);
    outputs.push_back(sum);
    return outputs;
  };
}

Rewritten rewrite_embed_layer_normalization(GraphBuilder& b, const Node& node) {
  const ValueId ids = node.input(0);
  spell::shape_of_rank(b, ids, 2, "the tokens");
  const ValueId places = node.input(8) != kNoValue ? node.input(8) : spell::positions(b, ids, 1);
  ValueId sum = b.apply(
      "Add", {b.apply("Gather", {node.input(2), ids}), b.apply("Gather", {node.input(3), places})});
  if (node.input(1) != kNoValue)
    sum = spell::plus(b, sum, b.apply("Gather", {node.input(4), node.input(1)}));
  const ValueId y =
      b.apply("LayerNormalization", {sum, node.input(5), node.input(6)}, runtime_epsilon(node));
  const ValueId mask = node.input(7) != kNoValue ? node.input(7) : spell::times(b, ids, 0);
  const ValueId lengths =
      b.apply("ReduceSum", {mask, spell::list(b, {1})}, {{"keepdims", integer_attribute(0)}});
  return ValueIds{y, lengths, sum};
}

}  // namespace

void add_fused_rewrites(RewriteTable& table) {
  const std::string runtime = "com.microsoft.";
  table[runtime + "BiasAdd"] = [](GraphBuilder& b, const Node& node) {
    return b.apply("Sum", node.inputs);
  };
  table[runtime + "BiasGelu"] = [](GraphBuilder& b, const Node& node) {
    return biased_gelu(b, node.input(0), node.input(1), "none");
  };
  table[runtime + "BiasSplitGelu"] = rewrite_bias_split_gelu;
  table[runtime + "EmbedLayerNormalization"] = rewrite_embed_layer_normalization;
  table[runtime + "FastGelu"] = [](GraphBuilder& b, const Node& node) {
    return biased_gelu(b, node.input(0), node.input(1), "tanh");
  };
  table[runtime + "FusedConv"] = rewrite_fused_conv;
  table[runtime + "FusedGemm"] = rewrite_fused_gemm;
  table[runtime + "FusedMatMul"] = table[runtime + "TransposeMatMul"] = rewrite_fused_matmul;
  table[runtime + "GemmFastGelu"] = rewrite_gemm_fast_gelu;
  table[runtime + "SkipLayerNormalization"] = skip_normalization(false);
  table[runtime + "SkipSimplifiedLayerNormalization"] = skip_normalization(true);
}

}  // namespace bitfold
