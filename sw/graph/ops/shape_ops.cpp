// Operators that change a tensor's shape or type, or make one.
#include <algorithm>
#include <cmath>

#include "sw/data/small_float.hpp"
#include "sw/graph/operator.hpp"

namespace bitfold {
namespace {

Outputs shape_of(const Call& call) {
  const Shape& shape = call.input(0).shape();
  const int64_t rank = std::ssize(shape);
  const auto bound = [&](const char* key, int64_t otherwise) {
    const int64_t axis = call.node.integer(key, otherwise);
    return std::clamp<int64_t>(axis < 0 ? axis + rank : axis, 0, rank);
  };
  const int64_t start = bound("start", 0);
  const int64_t end = std::max(start, bound("end", rank));
  return {Tensor::of_integers({shape.begin() + start, shape.begin() + end})};
}

Outputs reshape(const Call& call) {
  const Tensor& x = call.input(0);
  Shape shape = call.list(1, "shape");
  if (!call.node.flag("allowzero")) {
    for (size_t i = 0; i < std::min(shape.size(), x.rank()); ++i) {
      if (shape[i] == 0) shape[i] = x.shape()[i];
    }
  }
  if (const auto open = std::ranges::find(shape, -1); open != shape.end()) {
    *open = 1;
    const size_t known = element_count(shape);
    *open = known == 0 ? 0 : static_cast<int64_t>(x.size() / known);
  }
  return {x.reshaped(shape)};
}

Outputs flatten(const Call& call) {
  const Tensor& x = call.input(0);
  const bool at_end = call.node.integer("axis", 1) == static_cast<int64_t>(x.rank());
  const AxisSplit split = split_at(x.shape(), at_end ? x.rank() : call.axis(1));
  return {x.reshaped(
      {static_cast<int64_t>(split.outer), static_cast<int64_t>(split.length * split.inner)})};
}

Outputs squeeze(const Call& call) {
  const Tensor& x = call.input(0);
  const Axes axes = call.list(1, "axes");
  constexpr int64_t kDropped = -1;
  Shape shape = x.shape();
  for (const int64_t given : axes) {
    const size_t axis = resolve_axis(given, x.rank());
    if (x.shape()[axis] != 1)
      throw InputError("axis {} of {} is not 1", axis, shape_text(x.shape()));
    shape[axis] = kDropped;
  }
  std::erase(shape, axes.empty() ? 1 : kDropped);
  return {x.reshaped(shape)};
}

Outputs unsqueeze(const Call& call) {
  const Tensor& x = call.input(0);
  const Axes axes = call.list(1, "axes");
  Shape shape(x.rank() + axes.size(), 0);
  for (const int64_t axis : axes) {
    if (++shape[resolve_axis(axis, shape.size())] > 1)
      throw InputError("axis {} is repeated", axis);
  }
  auto next = x.shape().begin();
  for (int64_t& extent : shape) extent = extent == 1 ? 1 : *next++;
  return {x.reshaped(shape)};
}

Outputs transpose_axes(const Call& call) {
  const Tensor& x = call.input(0);
  Axes order = call.node.integers("perm", reversed_axes(x.rank()));
  for (int64_t& axis : order) axis = static_cast<int64_t>(resolve_axis(axis, x.rank()));
  return {transpose(x, order)};
}

/// A few bytes of a file can ask for gigabytes here. A small result may yet decide a shape.
Tensor spread(const Call& call, const Tensor& source, const Shape& shape) {
  constexpr size_t kLarge = 1 << 20;
  if (shape != source.shape() && element_count(shape) > kLarge && call.skips_work())
    return {source.type(), shape};
  return broadcast_to(source, shape);
}

Outputs expand(const Call& call) {
  const Tensor& x = call.input(0);
  return {spread(call, x, broadcast_shape(x.shape(), call.input(1).integers()))};
}

Outputs constant_of_shape(const Call& call) {
  const Tensor value = call.node.has("value") ? call.node.attribute("value") : float_scalar(0);
  return {spread(call, value.reshaped({}), call.input(0).integers())};
}

Outputs eye_like(const Call& call) {
  const Shape& shape = call.input(0).shape();
  if (shape.size() != 2) throw InputError("needs a matrix, not {}", shape_text(shape));
  const int64_t diagonal = std::clamp(call.node.integer("k", 0), -shape[0], shape[1]);
  Tensor eye(DType::kFloat32, shape);
  for (int64_t row = 0; row < shape[0]; ++row) {
    const int64_t col = row + diagonal;
    if (col >= 0 && col < shape[1]) eye.writable<float>()[row * shape[1] + col] = 1;
  }
  const DType type =
      call.node.has("dtype") ? onnx_type(call.node.integer("dtype")) : call.input(0).type();
  return {is_float(type) ? eye : eye.cast(type)};
}

Outputs range(const Call& call) {
  const double start = call.scalar(0).at(0);
  const double step = call.scalar(2).at(0);
  const double count = std::ceil((call.scalar(1).at(0) - start) / step);
  if (!std::isfinite(count) || count > kMaxTensorElements)
    throw InputError("the range is too long");
  Tensor values(DType::kFloat64, {static_cast<int64_t>(std::max(count, 0.0))});
  auto* out = values.writable<double>();
  for (size_t i = 0; i < values.size(); ++i) out[i] = start + static_cast<double>(i) * step;
  return {values.cast(call.input(0).type())};
}

Outputs cast(const Call& call) {
  const DType type = onnx_type(call.node.integer("to"));
  if (const SmallFloat* format = small_float(call.node.integer("to")))
    return {rounded_to(*format, call.input(0), call.node.flag("saturate", true))};
  const Tensor result = call.input(0).cast(type);
  return {is_float(type) ? result.cast(DType::kFloat32) : result};
}

int64_t block_size(const Call& call) {
  const int64_t block = call.node.integer("blocksize");
  if (call.input(0).rank() != 4 || block < 1)
    throw InputError("needs 4 dimensions and a block size");
  element_count({block, block});
  return block;
}

Outputs depth_to_space(const Call& call) {
  const int64_t block = block_size(call);
  const Tensor& x = call.input(0);
  const Shape& in = x.shape();
  const int64_t channels = in[1] / (block * block);
  const Tensor moved =
      call.node.text("mode", "DCR") == "CRD"
          ? transpose(x.reshaped({in[0], channels, block, block, in[2], in[3]}), {0, 1, 4, 2, 5, 3})
          : transpose(x.reshaped({in[0], block, block, channels, in[2], in[3]}),
                      {0, 3, 4, 1, 5, 2});
  return {moved.reshaped({in[0], channels, in[2] * block, in[3] * block})};
}

Outputs space_to_depth(const Call& call) {
  const int64_t block = block_size(call);
  const Shape& in = call.input(0).shape();
  const Tensor blocks =
      call.input(0).reshaped({in[0], in[1], in[2] / block, block, in[3] / block, block});
  return {transpose(blocks, {0, 3, 5, 1, 2, 4})
              .reshaped({in[0], in[1] * block * block, in[2] / block, in[3] / block})};
}

}  // namespace

void add_shape_operators(OperatorTable& table) {
  table["Cast"] = cast;
  table["CastLike"] = [](const Call& call) -> Outputs {
    return {call.input(0).cast(call.input(1).type())};
  };
  table["ConstantOfShape"] = constant_of_shape;
  table["DepthToSpace"] = depth_to_space;
  table["Expand"] = expand;
  table["EyeLike"] = eye_like;
  table["Flatten"] = flatten;
  table["Identity"] = [](const Call& call) -> Outputs { return {call.input(0)}; };
  table["Range"] = range;
  table["Reshape"] = reshape;
  table["Shape"] = shape_of;
  table["Size"] = [](const Call& call) -> Outputs {
    return {integer_attribute(call.input(0).size())};
  };
  table["SpaceToDepth"] = space_to_depth;
  table["Squeeze"] = squeeze;
  table["Transpose"] = transpose_axes;
  table["Unsqueeze"] = unsqueeze;
}

}  // namespace bitfold
