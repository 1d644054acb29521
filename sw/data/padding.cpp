#include "sw/data/padding.hpp"

#include <algorithm>

#include "sw/data/layout.hpp"

namespace bitfold {
namespace {

Shape with_rank(Shape shape, size_t rank) {
  shape.insert(shape.begin(), rank - shape.size(), 1);
  return shape;
}

}  // namespace

Shape sample_shape_in(const Tensor& samples) {
  return {samples.shape().begin() + 1, samples.shape().end()};
}

Shape enclosing_shape(const Shape& a, const Shape& b) {
  const size_t rank = std::max(a.size(), b.size());
  Shape shape = with_rank(a, rank);
  std::ranges::transform(shape, with_rank(b, rank), shape.begin(), std::ranges::max);
  return shape;
}

Tensor padded_samples(const Tensor& samples, const Shape& sample_shape) {
  const Shape own = with_rank(sample_shape_in(samples), sample_shape.size());
  Tensor result = samples.reshaped(with_first_axis(samples.shape()[0], own));
  for (size_t axis = 0; axis < own.size(); ++axis) {
    if (own[axis] == sample_shape[axis]) continue;
    Shape missing = result.shape();
    missing[1 + axis] = sample_shape[axis] - own[axis];
    result = concatenate({result, Tensor(result.type(), missing)}, 1 + axis);
  }
  return result;
}

Tensor concatenate_padded(std::vector<Tensor> parts) {
  Shape shape = sample_shape_in(parts.at(0));
  for (const Tensor& part : parts) shape = enclosing_shape(shape, sample_shape_in(part));
  for (Tensor& part : parts) part = padded_samples(part, shape);
  return concatenate(parts, 0);
}

}  // namespace bitfold
