#pragma once

#include "sw/import/rewrites.hpp"

// Short forms of what many rewrites spell. They mean the same in every opset, and bake no length
// into the graph that they need not.
namespace bitfold::spell {

ValueId real(GraphBuilder& b, float value);
ValueId whole(GraphBuilder& b, int64_t value);
ValueId list(GraphBuilder& b, const std::vector<int64_t>& values);

Attributes on_axis(int64_t axis);
Attributes on_axes(const Axes& axes);

/// `x` itself where `other` is left out, or `factor` is 1.
ValueId plus(GraphBuilder& b, ValueId x, ValueId other);
ValueId times(GraphBuilder& b, ValueId x, float factor);

/// To float32, int64, int32, int8, uint8 or bool.
ValueId cast(GraphBuilder& b, ValueId x, DType type);

ValueId slice(GraphBuilder& b, ValueId x, int64_t axis, int64_t start, int64_t end);

/// The entry `index` of `axis`, without that axis.
ValueId entry(GraphBuilder& b, ValueId x, int64_t axis, int64_t index);

/// Keeps the first `kept` axes as they are, and gives the others the shape `rest`.
ValueId reshape_after(GraphBuilder& b, ValueId x, size_t kept, Shape rest);

/// The length of an axis, as a scalar; and the numbers from 0 up to it.
ValueId extent(GraphBuilder& b, ValueId x, int64_t axis);
ValueId positions(GraphBuilder& b, ValueId x, int64_t axis);

/// Lengthens `axis` at its end, to the scalar `length`.
ValueId pad_to(GraphBuilder& b, ValueId x, size_t axis, ValueId length, float fill);

/// The value's shape. Throws an InputError, which calls it `what`, unless it has `rank` axes.
Shape shape_of_rank(const GraphBuilder& b, ValueId x, size_t rank, std::string_view what);

/// Throws an InputError, which calls it `what`, if the value depends on the data.
const Tensor& constant_of(const GraphBuilder& b, ValueId x, std::string_view what);

}  // namespace bitfold::spell
