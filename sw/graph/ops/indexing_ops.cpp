// Operators that pick, join, repeat or surround elements.
#include <algorithm>
#include <numeric>

#include "common/arithmetic.hpp"
#include "common/text.hpp"
#include "sw/graph/operator.hpp"
#include "sw/graph/ops/addressing.hpp"
#include "sw/graph/ops/window.hpp"

namespace bitfold {
namespace {

Tensor slice_axis(const Tensor& x, size_t axis, int64_t start, int64_t count, int64_t step = 1) {
  Shape shape = x.shape();
  if (count == shape[axis] && step == 1) return x;
  Shape strides = strides_of(shape);
  const int64_t offset = start * strides[axis];
  shape[axis] = count;
  strides[axis] *= step;
  return strided_copy(x, shape, strides, offset);
}

Outputs concat(const Call& call) {
  const size_t axis = call.axis(1);
  std::vector<Tensor> parts;
  for (size_t i = 0; i < call.inputs.size(); ++i) parts.push_back(call.input(i));
  return {concatenate(parts, axis)};
}

Outputs split(const Call& call) {
  const Tensor& x = call.input(0);
  const size_t axis = call.axis(0);
  const int64_t length = x.shape()[axis];
  const int64_t count = std::ssize(call.node.outputs);
  const std::vector<int64_t> sizes = call.list(1, "split");
  if (!sizes.empty() && std::ssize(sizes) != count) throw InputError("needs one size an output");
  Outputs parts;
  int64_t start = 0;
  for (int64_t i = 0; i < count; ++i) {
    const int64_t size =
        sizes.empty() ? std::min(ceil_div(length, count), length - start) : sizes[i];
    if (size < 0 || size > length - start) break;
    parts.push_back(slice_axis(x, axis, start, size));
    start += size;
  }
  if (start != length || std::ssize(parts) != count)
    throw InputError("the sizes do not add up to {}", length);
  return parts;
}

Outputs slice(const Call& call) {
  Tensor x = call.input(0);
  const std::vector<int64_t> starts = call.list(1, "starts");
  const std::vector<int64_t> ends = call.list(2, "ends");
  Axes axes = call.list(3, "axes");
  std::vector<int64_t> steps = call.list(4, "steps");
  if (axes.empty()) axes = all_axes(starts.size());
  if (steps.empty()) steps.assign(starts.size(), 1);
  if (ends.size() != starts.size() || axes.size() != starts.size() ||
      steps.size() != starts.size()) {
    throw InputError("starts, ends, axes and steps differ in length");
  }
  for (size_t i = 0; i < starts.size(); ++i) {
    const size_t axis = resolve_axis(axes[i], x.rank());
    const int64_t length = x.shape()[axis];
    if (steps[i] == 0) throw InputError("a step is 0");
    if (length == 0) continue;
    const int64_t step = std::clamp(steps[i], -length, length);
    const int64_t last = step > 0 ? length : length - 1;
    const auto place = [&](int64_t index, int64_t least) {
      return std::clamp(index < 0 ? index + length : index, least, last);
    };
    const int64_t start = place(starts[i], 0);
    const int64_t span = step > 0 ? place(ends[i], 0) - start : start - place(ends[i], -1);
    x = slice_axis(x, axis, start, ceil_div(std::max<int64_t>(span, 0), std::abs(step)), step);
  }
  return {x};
}

Outputs gather(const Call& call) {
  const Tensor& x = call.input(0);
  const size_t axis = call.axis(0);
  std::vector<int64_t> indices = call.input(1).integers();
  for (int64_t& index : indices) index = resolve_index(index, x.shape()[axis]);
  Shape shape = x.shape();
  const Shape& inserted = call.input(1).shape();
  shape.insert(shape.erase(shape.begin() + axis), inserted.begin(), inserted.end());
  return {take(x, axis, indices).reshaped(shape)};
}

Outputs gather_elements(const Call& call) {
  const Tensor& x = call.input(0);
  const Tensor& indices = call.input(1);
  return {take(flattened(x), 0, indexed_elements(x.shape(), indices, call.axis(0)))
              .reshaped(indices.shape())};
}

Outputs reverse_sequence(const Call& call) {
  const Tensor& x = call.input(0);
  const bool time_first = call.node.integer("time_axis", 0) == 0;
  const std::vector<int64_t> lengths = call.input(1).integers();
  if (x.rank() < 2 || x.shape()[time_first ? 1 : 0] != std::ssize(lengths))
    throw InputError("needs a length for each sequence of {}", shape_text(x.shape()));
  const int64_t steps = x.shape()[time_first ? 0 : 1];
  const int64_t inner = x.shape()[1];
  std::vector<int64_t> rows(element_count({x.shape()[0], inner}));
  for (int64_t row = 0; row < std::ssize(rows); ++row) {
    const int64_t time = time_first ? row / inner : row % inner;
    const int64_t length = lengths[time_first ? row % inner : row / inner];
    if (length < 0 || length > steps) throw InputError("a length of {} is out of range", length);
    rows[row] = time >= length ? row : row + (length - 1 - 2 * time) * (time_first ? inner : 1);
  }
  const Shape as_rows = with_first_axis(std::ssize(rows), {x.shape().begin() + 2, x.shape().end()});
  return {take(x.reshaped(as_rows), 0, rows).reshaped(x.shape())};
}

Outputs gather_nd(const Call& call) {
  const IndexedRows at =
      indexed_rows(call.input(0), call.input(1), call.node.integer("batch_dims", 0));
  return {take(call.input(0).reshaped(at.as_rows), 0, at.rows).reshaped(at.picked)};
}

/// Entries `first` to `first + count` of an axis that `source_of` continues beyond both ends.
Tensor extend_axis(const Tensor& x, size_t axis, int64_t first, int64_t count,
                   int64_t (*source_of)(int64_t index, int64_t length)) {
  Shape shape = x.shape();
  if (first == 0 && count == shape[axis]) return x;
  shape[axis] = count;
  if (element_count(shape) > 0 && x.size() == 0) throw InputError("cannot extend an empty tensor");
  if (x.size() == 0) return {x.type(), shape};
  std::vector<int64_t> indices(count);
  for (int64_t i = 0; i < count; ++i) indices[i] = source_of(first + i, x.shape()[axis]);
  return take(x, axis, indices);
}

int64_t wrapped_index(int64_t index, int64_t length) {
  return (index % length + length) % length;
}

int64_t reflected_index(int64_t index, int64_t length) {
  const int64_t phase = length == 1 ? 0 : wrapped_index(index, 2 * length - 2);
  return phase < length ? phase : 2 * length - 2 - phase;
}

int64_t edge_index(int64_t index, int64_t length) {
  return std::clamp<int64_t>(index, 0, length - 1);
}

Outputs tile(const Call& call) {
  Tensor x = call.input(0);
  const Shape repeats = call.input(1).integers();
  element_count(repeats);
  if (repeats.size() != x.rank()) throw InputError("needs one count for each axis");
  for (size_t i = 0; i < x.rank(); ++i)
    x = extend_axis(x, i, 0, x.shape()[i] * repeats[i], wrapped_index);
  return {x};
}

Outputs pad(const Call& call) {
  Tensor x = call.input(0);
  const std::vector<int64_t> pads = call.list(1, "pads");
  const Axes axes = call.has(3) ? call.input(3).integers() : all_axes(x.rank());
  if (pads.size() != 2 * axes.size()) throw InputError("needs two amounts for each axis");
  Shape before(x.rank());
  Shape after(x.rank());
  for (size_t i = 0; i < axes.size(); ++i) {
    const size_t axis = resolve_axis(axes[i], x.rank());
    before[axis] = std::max<int64_t>(pads[i], 0);
    after[axis] = std::max<int64_t>(pads[axes.size() + i], 0);
    element_count({std::max(before[axis], after[axis])});
    // Negative amounts cut.
    const int64_t start = before[axis] - std::max(pads[i], -kMaxTensorElements);
    const int64_t cut = after[axis] - std::max(pads[axes.size() + i], -kMaxTensorElements);
    x = slice_axis(x, axis, start, x.shape()[axis] - start - cut);
  }
  const std::string_view mode = call.node.text("mode", "constant");
  if (mode == "constant") {
    const bool given = call.has(2) && call.input(2).size() > 0;
    const Tensor fill = given ? call.scalar(2) : float_scalar(call.node.real("value", 0));
    return {pad_with(x, before, after, fill.cast(x.type()))};
  }
  if (mode != "reflect" && mode != "edge" && mode != "wrap") {
    throw InputError("mode '{}' is not known", printable(mode));
  }
  const auto source_of = mode == "reflect" ? reflected_index
                         : mode == "edge"  ? edge_index
                                           : wrapped_index;
  for (size_t i = 0; i < x.rank(); ++i) {
    x = extend_axis(x, i, -before[i], before[i] + x.shape()[i] + after[i], source_of);
  }
  return {x};
}

Outputs triangle(const Call& call) {
  Tensor x = call.input(0);
  const int64_t rows = x.shape()[resolve_axis(-2, x.rank())];
  const int64_t cols = x.shape().back();
  const int64_t diagonal = call.has(1) ? call.scalar(1).integers()[0] : 0;
  const bool upper = call.node.flag("upper", true);
  const size_t width = size_of(x.type());
  auto* out = x.writable<uint8_t>();
  for (int64_t i = 0; i < static_cast<int64_t>(x.size()); ++i) {
    const int64_t offset = i % cols - i / cols % rows;
    if (upper ? offset < diagonal : offset > diagonal) std::memset(out + i * width, 0, width);
  }
  return {x};
}

}  // namespace

void add_indexing_operators(OperatorTable& table) {
  table["Concat"] = concat;
  table["Gather"] = gather;
  table["GatherElements"] = gather_elements;
  table["GatherND"] = gather_nd;
  table["Pad"] = pad;
  table["ReverseSequence"] = reverse_sequence;
  table["Slice"] = slice;
  table["Split"] = split;
  table["Tile"] = tile;
  table["Trilu"] = triangle;
}

}  // namespace bitfold
