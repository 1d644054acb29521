// Products become Conv or kDenseProduct. Biases and batch normalisation become Mul and Add, which
// quantisation folds back into the layer before them.
#include "sw/graph/ops/product_ops.hpp"
#include "sw/import/blocked_product.hpp"
#include "sw/import/spelling.hpp"

namespace bitfold {
namespace {

/// Lets a list of one value a channel broadcast to `x`. Opset 7's batch normalisation may have one
/// for each position too.
ValueId per_channel(GraphBuilder& b, ValueId values, ValueId x) {
  const Shape& full = b.shape(x);
  Shape shape = b.shape(values);
  if (full.size() < 2 || shape.empty() || shape[0] != full[1]) {
    throw InputError("a parameter of {} does not fit the channels of {}", shape_text(shape),
                     shape_text(full));
  }
  shape.resize(full.size() - 1, 1);
  return b.reshape(values, shape);
}

ValueId add_channel_bias(GraphBuilder& b, ValueId x, ValueId bias) {
  if (bias == kNoValue) return x;
  const auto count = static_cast<int64_t>(b.value(bias).size());
  return b.apply("Add", {x, per_channel(b, b.reshape(bias, {count}), x)});
}

Shape kernel_of(const GraphBuilder& b, ValueId weights) {
  const Shape& shape = b.shape(weights);
  if (shape.size() < 3) throw InputError("weights of {} have no kernel", shape_text(shape));
  return {shape.begin() + 2, shape.end()};
}

ValueId rewrite_conv(GraphBuilder& b, const Node& node) {
  Attributes attributes = with_original_op(node);
  attributes["kernel_shape"] =
      Tensor::of_integers(node.integers("kernel_shape", kernel_of(b, node.input(1))));
  return add_channel_bias(b, emit_product(b, "Conv", node.input(0), node.input(1), attributes),
                          node.input(2));
}

/// A pointwise convolution gives each input position's whole window; then the windows are added.
ValueId rewrite_conv_transpose(GraphBuilder& b, const Node& node) {
  const Shape kernel = kernel_of(b, node.input(1));
  const Shape& shape = b.shape(node.input(1));
  const int64_t groups = node.integer("group", 1);
  if (groups < 1 || shape[0] % groups != 0)
    throw InputError("{} groups do not divide the channels", groups);
  const int64_t rows = shape[0] / groups;
  const int64_t cols = shape[1] * static_cast<int64_t>(element_count(kernel));
  const ValueId swapped = b.transpose(b.reshape(node.input(1), {groups, rows, cols}), {0, 2, 1});
  const Shape pointwise =
      with_first_axis(groups * cols, with_first_axis(rows, Shape(kernel.size(), 1)));
  const ValueId windows =
      b.apply("Conv", {node.input(0), b.reshape(swapped, pointwise)},
              {{"group", integer_attribute(groups)}, {kOriginalOp, text_attribute(node.op)}});
  Attributes attributes = node.attributes;
  attributes["kernel_shape"] = Tensor::of_integers(kernel);
  return add_channel_bias(b, b.emit(kOverlapAdd, {windows}, attributes), node.input(2));
}

/// `x` [..., M, K] times the transpose of `w` [..., N, K]. Each matrix of a stack is one group.
ValueId times_transposed(GraphBuilder& b, ValueId x, ValueId w, Attributes attributes) {
  const Shape left = b.shape(x);
  const Shape right = b.shape(w);
  const int64_t rows = left[left.size() - 2];
  const int64_t cols = right[right.size() - 2];
  const int64_t length = right.back();
  if (left.back() != length || b.value(x).size() == 0 || b.value(w).size() == 0) {
    throw InputError("cannot multiply vectors of {} by a matrix of {} x {}", left.back(), length,
                     cols);
  }
  Shape stack(right.begin(), right.end() - 2);
  const Shape batch = broadcast_shape({left.begin(), left.end() - 2}, stack);
  const auto behind = [](Shape shape, int64_t first, int64_t second) {
    shape.insert(shape.end(), {first, second});
    return shape;
  };
  const auto expand = [&](ValueId id, const Shape& shape) {
    return b.apply("Expand", {id, b.constant(Tensor::of_integers(shape))});
  };
  while (!stack.empty() && stack.front() == 1) stack.erase(stack.begin());
  if (stack.empty()) {
    const ValueId y = emit_product(b, kDenseProduct, x, b.reshape(w, {cols, length}), attributes);
    return b.reshape(y, behind(batch, rows, cols));
  }
  x = b.with_fixed_shape(x);
  stack.assign(batch.end() - stack.size(), batch.end());
  const auto groups = static_cast<int64_t>(element_count(stack));
  const auto outer = static_cast<int64_t>(element_count(batch)) / groups;
  attributes["group"] = integer_attribute(groups);
  x = b.reshape(expand(x, behind(batch, rows, length)), {outer, groups, rows, length});
  x = b.reshape(b.transpose(x, {0, 2, 1, 3}), {outer * rows, groups * length});
  w = b.reshape(expand(w, behind(stack, cols, length)), {groups * cols, length});
  const ValueId y =
      b.reshape(b.emit(kDenseProduct, {x, w}, attributes), {outer, rows, groups, cols});
  return b.reshape(b.transpose(y, {0, 2, 1, 3}), behind(batch, rows, cols));
}

/// The same, with the constant operand as the weights whichever side it is on.
ValueId constant_as_weights(GraphBuilder& b, ValueId left, ValueId right,
                            const Attributes& attributes) {
  if (b.is_constant(right) || !b.is_constant(left))
    return times_transposed(b, left, right, attributes);
  return swap_last_axes(b, times_transposed(b, right, left, attributes));
}

ValueId rewrite_matmul(GraphBuilder& b, const Node& node) {
  ValueId left = node.input(0);
  ValueId right = node.input(1);
  const Shape left_shape = b.shape(left);
  const Shape right_shape = b.shape(right);
  if (b.is_constant(left) == b.is_constant(right) || !is_float(b.value(left).type()) ||
      left_shape.empty() || right_shape.empty()) {
    return b.emit("MatMul", {left, right}, node.attributes);
  }
  if (left_shape.size() == 1) left = b.reshape(left, {1, left_shape[0]});
  right =
      right_shape.size() == 1 ? b.reshape(right, {1, right_shape[0]}) : swap_last_axes(b, right);
  const ValueId y = constant_as_weights(b, left, right, with_original_op(node));
  Shape shape = b.shape(y);
  if (left_shape.size() == 1) shape.erase(shape.end() - 2);
  if (right_shape.size() == 1) shape.pop_back();
  return b.reshape(y, shape);
}

ValueId rewrite_gemm(GraphBuilder& b, const Node& node) {
  ValueId left = node.input(0);
  ValueId right = node.input(1);
  // Caffe2's exporter leaves the flattening to Gemm.
  if (b.shape(left).size() > 2 && !node.flag("transA")) left = b.apply("Flatten", {left});
  if (b.shape(left).size() != 2 || b.shape(right).size() != 2) {
    throw InputError("needs two matrices, not {} and {}", shape_text(b.shape(left)),
                     shape_text(b.shape(right)));
  }
  if (node.flag("transA")) left = swap_last_axes(b, left);
  if (!node.flag("transB")) right = swap_last_axes(b, right);
  const Attributes attributes{{kOriginalOp, with_original_op(node).at(kOriginalOp)}};
  const ValueId y =
      spell::times(b, constant_as_weights(b, left, right, attributes), node.real("alpha", 1));
  if (node.input(2) == kNoValue) return y;
  return b.reshape(b.apply("Add", {y, spell::times(b, node.input(2), node.real("beta", 1))}),
                   b.shape(y));
}

ValueId rewrite_batch_normalization(GraphBuilder& b, const Node& node) {
  if (node.flag("training_mode"))
    throw InputError("training mode is not supported; export the model for inference");
  const ValueId x = node.input(0);
  const ValueId epsilon = b.constant(float_scalar(node.real("epsilon", 1e-5F)));
  const ValueId deviation = b.apply("Sqrt", {b.apply("Add", {node.input(4), epsilon})});
  const ValueId factor = b.apply("Div", {node.input(1), deviation});
  const ValueId shift = b.apply("Sub", {node.input(2), b.apply("Mul", {node.input(3), factor})});
  return b.apply("Add", {b.apply("Mul", {x, per_channel(b, factor, x)}), per_channel(b, shift, x)});
}

}  // namespace

void add_product_rewrites(RewriteTable& table) {
  table["BatchNormalization"] = rewrite_batch_normalization;
  table["Conv"] = rewrite_conv;
  table["ConvTranspose"] = rewrite_conv_transpose;
  table["Gemm"] = rewrite_gemm;
  table["MatMul"] = rewrite_matmul;
}

}  // namespace bitfold
