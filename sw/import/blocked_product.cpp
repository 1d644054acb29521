#include "sw/import/blocked_product.hpp"

#include <algorithm>
#include <numeric>

#include "common/arithmetic.hpp"
#include "sw/import/spelling.hpp"

namespace bitfold {
namespace {

/// With fewer rows in a block, the host would do as much as the PEs.
constexpr size_t kLeastBlockRows = 4;

/// The longest blocks of input channels within which the grid is constant. 0 if one holds them all.
size_t block_length(const WeightGrid& grid, const Shape& weights) {
  const AxisSplit split = split_at(weights, 1);
  size_t length = 0;
  for (const Tensor& parameter : {grid.scale, grid.zero}) {
    if (parameter.size() == 1) continue;
    const Tensor full = broadcast_to(parameter, weights);
    const auto* values = full.data<float>();
    for (size_t line = 0; line < split.outer * split.length; ++line, values += split.inner) {
      const size_t channel = line % split.length;
      if (channel > 0 && !std::equal(values, values + split.inner, values - split.inner))
        length = std::gcd(length, channel);
    }
  }
  return length * split.inner < kLeastBlockRows ? 0 : length;
}

}  // namespace

ValueId emit_product(GraphBuilder& b, const std::string& op, ValueId x, ValueId weights,
                     Attributes attributes) {
  const Shape shape = b.shape(weights);
  const size_t rank = b.shape(x).size();
  const size_t axis = op == "Conv" ? 1 : rank - 1;
  const WeightGrid* grid = b.grid(weights);
  const bool splits =
      grid != nullptr && !b.is_constant(x) && axis < rank && b.shape(x)[axis] == shape[1];
  const auto length = static_cast<int64_t>(splits ? block_length(*grid, shape) : 0);
  if (length == 0) return b.emit(op, {x, weights}, std::move(attributes));

  const int64_t blocks = ceil_div(shape[1], length);
  const ValueId channels = spell::whole(b, blocks * length);
  weights = spell::reshape_after(b, spell::pad_to(b, weights, 1, channels, 0), 1, {blocks, -1});
  Shape grouped = shape;
  grouped[0] *= blocks;
  grouped[1] = length;
  weights = b.reshape(b.transpose(weights, {1, 0, 2}), grouped);
  attributes["group"] = integer_attribute(blocks);
  const ValueId y =
      b.emit(op, {spell::pad_to(b, x, axis, channels, 0), weights}, std::move(attributes));
  Shape apart{blocks, shape[0]};
  apart.insert(apart.end(), b.shape(y).begin() + axis + 1, b.shape(y).end());
  return b.apply(
      "ReduceSum",
      {spell::reshape_after(b, y, axis, apart), spell::list(b, {static_cast<int64_t>(axis)})},
      {{"keepdims", integer_attribute(0)}});
}

}  // namespace bitfold
