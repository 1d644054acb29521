// Operators on quantised tensors become DequantizeLinear, a float operator and QuantizeLinear.
// Quantisation then finds the file's own integers in one form only.
#include <algorithm>
#include <utility>

#include "sw/graph/ops/product_ops.hpp"
#include "sw/import/spelling.hpp"

namespace bitfold {
namespace {

ValueId dequantized(GraphBuilder& b, ValueId x, ValueId scale, ValueId zero, int64_t axis) {
  if (scale == kNoValue) scale = b.constant(float_scalar(1));
  return b.apply("DequantizeLinear", {x, scale, zero}, {{"axis", integer_attribute(axis)}});
}

/// Input `first` is followed by its scale and its zero point.
ValueId operand(GraphBuilder& b, const Node& node, size_t first, int64_t axis = 1) {
  return dequantized(b, node.input(first), node.input(first + 1), node.input(first + 2), axis);
}

/// Input `scale` is followed by the zero point. Without one, the result has the type of `like`.
ValueId quantized(GraphBuilder& b, const Node& node, ValueId y, size_t scale, size_t like = 0) {
  ValueId zero = node.input(scale + 1);
  if (zero == kNoValue) zero = b.constant(Tensor(b.value(node.input(like)).type(), {}));
  return b.apply("QuantizeLinear", {y, node.input(scale), zero});
}

/// An int32 bias is in steps of the product of the two scales, which are inputs 1 and 4.
ValueId float_bias(GraphBuilder& b, const Node& node, size_t index) {
  if (node.input(index) == kNoValue) return kNoValue;
  return dequantized(b, node.input(index), b.apply("Mul", {node.input(1), node.input(4)}), kNoValue,
                     -1);
}

ValueId rewrite_qlinear_conv(GraphBuilder& b, const Node& node) {
  const ValueIds inputs{operand(b, node, 0), operand(b, node, 3, 0), float_bias(b, node, 8)};
  return quantized(b, node, b.apply("Conv", inputs, with_original_op(node)), 6);
}

ValueId rewrite_qlinear_matmul(GraphBuilder& b, const Node& node) {
  const ValueIds inputs{operand(b, node, 0, -2), operand(b, node, 3, -1)};
  return quantized(b, node, b.apply("MatMul", inputs, with_original_op(node)), 6);
}

ValueId rewrite_qgemm(GraphBuilder& b, const Node& node) {
  Attributes attributes = with_original_op(node);
  attributes["beta"] = float_scalar(node.real("alpha", 1));
  const ValueIds inputs{operand(b, node, 0), operand(b, node, 3, node.flag("transB") ? 0 : 1),
                        float_bias(b, node, 6)};
  const ValueId y = b.apply("Gemm", inputs, attributes);
  return node.input(7) == kNoValue ? y : quantized(b, node, y, 7);
}

Rewrite integer_product(const char* op, int64_t input_axis, int64_t weight_axis) {
  return [=](GraphBuilder& b, const Node& node) {
    Attributes attributes = with_original_op(node);
    attributes[kIntegerResult] = integer_attribute(1);
    return b.apply(op,
                   {dequantized(b, node.input(0), kNoValue, node.input(2), input_axis),
                    dequantized(b, node.input(1), kNoValue, node.input(3), weight_axis)},
                   attributes);
  };
}

ValueId biased_matmul(GraphBuilder& b, const Node& node, const ValueIds& inputs, ValueId bias) {
  return spell::plus(b, b.apply("MatMul", inputs, with_original_op(node)), bias);
}

ValueId rewrite_matmul_integer_to_float(GraphBuilder& b, const Node& node) {
  return biased_matmul(b, node,
                       {dequantized(b, node.input(0), node.input(2), node.input(4), -2),
                        dequantized(b, node.input(1), node.input(3), node.input(5), -1)},
                       node.input(6));
}

/// The layer quantises the float input itself.
ValueId rewrite_dynamic_quantize_matmul(GraphBuilder& b, const Node& node) {
  return biased_matmul(b, node, {node.input(0), operand(b, node, 1, -1)}, node.input(4));
}

Rewrite quantized_binary(const char* op) {
  return [op](GraphBuilder& b, const Node& node) {
    return quantized(b, node, b.apply(op, {operand(b, node, 0), operand(b, node, 3)}), 6);
  };
}

Rewrite quantized_unary(const char* op) {
  return [op](GraphBuilder& b, const Node& node) {
    const ValueId x = operand(b, node, 0);
    const size_t rank = b.shape(x).size();
    if (!node.flag("channels_last") || rank < 3)
      return quantized(b, node, b.apply(op, {x}, node.attributes), 3);
    Axes to_first = all_axes(rank);
    Axes to_last = all_axes(rank);
    std::rotate(to_first.begin() + 1, to_first.end() - 1, to_first.end());
    std::rotate(to_last.begin() + 1, to_last.begin() + 2, to_last.end());
    const ValueId y = b.apply(op, {b.transpose(x, to_first)}, node.attributes);
    return quantized(b, node, b.transpose(y, to_last), 3);
  };
}

/// It names its own opset. Rows on the last of three axes mean the same in every opset.
ValueId rewrite_qlinear_softmax(GraphBuilder& b, const Node& node) {
  const ValueId x = operand(b, node, 0);
  const Shape shape = b.shape(x);
  AxisSplit split = split_at(shape, resolve_axis(node.integer("axis", -1), shape.size()));
  if (node.integer("opset", 13) < 13) split.length *= std::exchange(split.inner, 1);
  const Shape three{static_cast<int64_t>(split.outer), static_cast<int64_t>(split.length),
                    static_cast<int64_t>(split.inner)};
  const ValueId y = b.apply("Softmax", {b.transpose(b.reshape(x, three), {0, 2, 1})},
                            {{"axis", integer_attribute(2)}});
  return quantized(b, node, b.reshape(b.transpose(y, {0, 2, 1}), shape), 3);
}

ValueId rewrite_qlinear_concat(GraphBuilder& b, const Node& node) {
  ValueIds parts;
  for (size_t first = 2; first < node.inputs.size(); first += 3)
    parts.push_back(operand(b, node, first));
  return quantized(b, node, b.apply("Concat", parts, node.attributes), 0, 2);
}

}  // namespace

void add_quantized_rewrites(RewriteTable& table) {
  table["ConvInteger"] = integer_product("Conv", 1, 0);
  table["MatMulInteger"] = integer_product("MatMul", -2, -1);
  table["QLinearConv"] = rewrite_qlinear_conv;
  table["QLinearMatMul"] = rewrite_qlinear_matmul;

  const std::string runtime = "com.microsoft.";
  table[runtime + "DynamicQuantizeMatMul"] = rewrite_dynamic_quantize_matmul;
  table[runtime + "MatMulIntegerToFloat"] = rewrite_matmul_integer_to_float;
  table[runtime + "QGemm"] = rewrite_qgemm;
  table[runtime + "QLinearConcat"] = rewrite_qlinear_concat;
  table[runtime + "QLinearSoftmax"] = rewrite_qlinear_softmax;
  for (const char* op : {"Add", "Mul"}) table[runtime + "QLinear" + op] = quantized_binary(op);
  for (const char* op : {"AveragePool", "GlobalAveragePool", "LeakyRelu", "Sigmoid"}) {
    table[runtime + "QLinear" + op] = quantized_unary(op);
  }
  for (const char* op : {"DequantizeLinear", "QuantizeLinear"}) {
    table[runtime + op] = [op](GraphBuilder& b, const Node& node) {
      return b.apply(op, node.inputs, node.attributes);
    };
  }
}

}  // namespace bitfold
