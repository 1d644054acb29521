#include "sw/import/spelling.hpp"

namespace bitfold::spell {

ValueId real(GraphBuilder& b, float value) {
  return b.constant(float_scalar(value));
}

ValueId whole(GraphBuilder& b, int64_t value) {
  return b.constant(integer_attribute(value));
}

ValueId list(GraphBuilder& b, const std::vector<int64_t>& values) {
  return b.constant(Tensor::of_integers(values));
}

Attributes on_axis(int64_t axis) {
  return {{"axis", integer_attribute(axis)}};
}

Attributes on_axes(const Axes& axes) {
  return {{"axes", Tensor::of_integers(axes)}};
}

ValueId plus(GraphBuilder& b, ValueId x, ValueId other) {
  return other == kNoValue ? x : b.apply("Add", {x, other});
}

ValueId times(GraphBuilder& b, ValueId x, float factor) {
  return factor == 1 ? x : b.apply("Mul", {x, real(b, factor)});
}

ValueId cast(GraphBuilder& b, ValueId x, DType type) {
  static const std::map<DType, int64_t> codes{{DType::kFloat32, 1}, {DType::kUint8, 2},
                                              {DType::kInt8, 3},    {DType::kInt32, 6},
                                              {DType::kInt64, 7},   {DType::kBool, 9}};
  if (b.value(x).type() == type) return x;
  return b.apply("Cast", {x}, {{"to", integer_attribute(codes.at(type))}});
}

ValueId slice(GraphBuilder& b, ValueId x, int64_t axis, int64_t start, int64_t end) {
  return b.apply("Slice", {x, list(b, {start}), list(b, {end}), list(b, {axis})});
}

ValueId entry(GraphBuilder& b, ValueId x, int64_t axis, int64_t index) {
  return b.apply("Gather", {x, whole(b, index)}, on_axis(axis));
}

ValueId reshape_after(GraphBuilder& b, ValueId x, size_t kept, Shape rest) {
  rest.insert(rest.begin(), kept, 0);
  return b.apply("Reshape", {x, list(b, rest)});
}

ValueId extent(GraphBuilder& b, ValueId x, int64_t axis) {
  return entry(b, b.apply("Shape", {x}), 0, axis);
}

ValueId positions(GraphBuilder& b, ValueId x, int64_t axis) {
  return b.apply("Range", {whole(b, 0), extent(b, x, axis), whole(b, 1)});
}

ValueId pad_to(GraphBuilder& b, ValueId x, size_t axis, ValueId length, float fill) {
  const ValueId amount =
      b.apply("Max", {b.apply("Sub", {length, extent(b, x, axis)}), whole(b, 0)});
  if (b.is_constant(amount) && b.value(amount).at(0) == 0) return x;
  const size_t rank = b.shape(x).size();
  Shape where(2 * rank);
  where.at(rank + axis) = 1;
  return b.apply("Pad", {x, b.apply("Mul", {list(b, where), amount}), real(b, fill)});
}

Shape shape_of_rank(const GraphBuilder& b, ValueId x, size_t rank, std::string_view what) {
  const Shape& shape = b.shape(x);
  if (shape.size() != rank)
    throw InputError("{} must have {} dimensions, not the shape {}", what, rank, shape_text(shape));
  return shape;
}

const Tensor& constant_of(const GraphBuilder& b, ValueId x, std::string_view what) {
  const Tensor& value = b.value(x);
  if (!b.is_constant(x)) throw InputError("{} must be constant", what);
  return value;
}

}  // namespace bitfold::spell
