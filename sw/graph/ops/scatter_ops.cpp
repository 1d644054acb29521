// Operators that write elements to places that another tensor names.
#include <algorithm>

#include "common/text.hpp"
#include "sw/graph/operator.hpp"
#include "sw/graph/ops/addressing.hpp"
#include "sw/graph/ops/window.hpp"

namespace bitfold {
namespace {

double (*scatter_reduction(std::string_view name))(double, double) {
  if (name == "add") return [](double a, double b) { return a + b; };
  if (name == "mul") return [](double a, double b) { return a * b; };
  if (name == "max") return [](double a, double b) { return std::max(a, b); };
  if (name == "min") return [](double a, double b) { return std::min(a, b); };
  throw InputError("reduction '{}' is not known", printable(name));
}

/// Cuts `updates` into one equal run for each of `runs`, which count such runs in `data`.
Tensor scattered(const Call& call, const Tensor& data, const std::vector<int64_t>& runs,
                 const Tensor& updates) {
  if (updates.size() == 0) return data;
  const size_t length = updates.size() / runs.size();
  call.operations = updates.size();
  const std::string_view reduction = call.node.text("reduction", "none");
  if (reduction == "none") {
    Tensor result = data;
    const Tensor values = updates.cast(data.type());
    const size_t bytes = length * size_of(data.type());
    auto* out = result.writable<uint8_t>();
    for (size_t i = 0; i < runs.size(); ++i)
      std::copy_n(values.data<uint8_t>() + i * bytes, bytes, out + runs[i] * bytes);
    return result;
  }
  const auto reduce = scatter_reduction(reduction);
  Tensor result = data.cast(DType::kFloat64);
  auto* out = result.writable<double>();
  for (size_t i = 0; i < updates.size(); ++i) {
    double& target = out[runs[i / length] * length + i % length];
    target = reduce(target, updates.at(i));
  }
  return result.cast(data.type());
}

Outputs scatter_elements(const Call& call) {
  const Tensor& x = call.input(0);
  const Tensor& indices = call.input(1);
  return {scattered(call, x, indexed_elements(x.shape(), indices, call.axis(0)),
                    call.input(2).reshaped(indices.shape()))};
}

Outputs scatter_nd(const Call& call) {
  const IndexedRows at = indexed_rows(call.input(0), call.input(1), 0);
  return {scattered(call, call.input(0), at.rows, call.input(2).reshaped(at.picked))};
}

/// Writes new entries of a sequence into a cache of fixed length, at a place for each batch entry.
Outputs tensor_scatter(const Call& call) {
  const Tensor& cache = call.input(0);
  const Tensor& update = call.input(1);
  const size_t axis = call.axis(-2);
  const int64_t room = cache.shape()[axis];
  Shape expected = update.shape();
  if (update.rank() == cache.rank() && expected[axis] <= room) expected[axis] = room;
  if (axis == 0 || expected != cache.shape()) {
    throw InputError("an update of {} does not fit a cache of {}", shape_text(update.shape()),
                     shape_text(cache.shape()));
  }
  if (update.size() == 0) return {cache};
  const int64_t batch = cache.shape()[0];
  const Shape starts = call.has(2) ? call.input(2).reshaped({batch}).integers() : Shape(batch);
  const bool circular = call.node.text("mode", "linear") == "circular";
  const auto outer = static_cast<int64_t>(split_at(cache.shape(), axis).outer);
  const int64_t count = update.shape()[axis];
  std::vector<int64_t> runs;
  for (int64_t line = 0; line < outer; ++line) {
    const int64_t start = starts[line / (outer / batch)];
    if (start < 0 || (!circular && start > room - count))
      throw InputError("{} entries at {} do not fit a cache of {}", count, start, room);
    for (int64_t i = 0; i < count; ++i) runs.push_back(line * room + (start % room + i) % room);
  }
  return {scattered(call, cache, runs, update)};
}

Outputs one_hot(const Call& call) {
  const Tensor& indices = call.input(0);
  const int64_t depth = call.scalar(1).integers()[0];
  const Tensor off_and_on = call.input(2).reshaped({2});
  Shape shape = indices.shape();
  const size_t axis = resolve_axis(call.node.integer("axis", -1), shape.size() + 1);
  shape.insert(shape.begin() + axis, depth);
  std::vector<int64_t> picks(element_count(shape));
  const size_t inner = split_at(shape, axis).inner;
  const std::vector<int64_t> classes = indices.integers();
  for (size_t i = 0; i < classes.size(); ++i) {
    const int64_t hot = classes[i] < 0 ? classes[i] + depth : classes[i];
    if (hot >= 0 && hot < depth) picks[(i / inner * depth + hot) * inner + i % inner] = 1;
  }
  return {take(off_and_on, 0, picks).reshaped(shape)};
}

/// The indices count in the whole output, as ONNX Runtime and PyTorch take them.
Outputs max_unpool(const Call& call) {
  const Tensor& x = call.floats(0, 3);
  const Window window = transposed_window(call.node, x.shape(), call.node.integers("kernel_shape"));
  const Tensor zeros(x.type(), call.has(2) ? call.input(2).integers()
                                           : output_shape(window, x.shape()[0], x.shape()[1]));
  const Tensor indices = flattened(call.input(1).reshaped(x.shape()));
  return {scattered(call, zeros, indexed_elements(flattened(zeros).shape(), indices, 0), x)};
}

}  // namespace

void add_scatter_operators(OperatorTable& table) {
  table["MaxUnpool"] = max_unpool;
  table["OneHot"] = one_hot;
  table["Scatter"] = table["ScatterElements"] = scatter_elements;
  table["ScatterND"] = scatter_nd;
  table["TensorScatter"] = tensor_scatter;
}

}  // namespace bitfold
