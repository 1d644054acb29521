#include <cmath>

#include "common/arithmetic.hpp"
#include "sw/graph/operator.hpp"
#include "sw/graph/ops/axis_filter.hpp"
#include "sw/graph/ops/elementwise.hpp"
#include "sw/graph/ops/window.hpp"

namespace bitfold {
namespace {

enum class Pooling { kMaximum, kSum, kAverage, kAverageWithPadding };

AxisFilter empty_filter(const WindowAxis& axis) {
  return {axis.output, std::min(axis.kernel, axis.input)};
}

AxisFilter pooling_filter(const WindowAxis& axis, Pooling kind) {
  AxisFilter filter = empty_filter(axis);
  for (int64_t out = 0; out < axis.output; ++out) {
    const int64_t start = out * axis.stride - axis.pad_begin;
    const auto taps_before = [&](int64_t position) {
      return std::min(ceil_div(std::max<int64_t>(position - start, 0), axis.dilation), axis.kernel);
    };
    const int64_t first = taps_before(0);
    const int64_t end = taps_before(axis.input);
    // What ceil_mode reaches beyond the stated padding never counts.
    int64_t divisor = kind == Pooling::kAverage ? end - first : 1;
    if (kind == Pooling::kAverageWithPadding) divisor = taps_before(axis.input + axis.pad_end);
    for (int64_t tap = first; tap < end; ++tap) {
      filter.add_tap(start + tap * axis.dilation, 1 / static_cast<float>(divisor));
    }
    filter.end_output();
  }
  return filter;
}

Tensor pool(const Call& call, const Tensor& x, Pooling kind) {
  const Shape kernel = call.node.integers("kernel_shape");
  const Window window = sliding_window(call.node, x.shape(), kernel);
  const Shape shape = output_shape(window, x.shape()[0], x.shape()[1]);
  call.operations = element_count(shape) * element_count(kernel);
  if (call.skips_work()) {
    for (const WindowAxis& axis : window) empty_filter(axis);  // Refuses what a real run would.
    return {x.type(), shape};
  }
  Tensor result = x.cast(DType::kFloat32);
  for (size_t i = 0; i < window.size(); ++i) {
    const AxisFilter filter = pooling_filter(window[i], kind);
    result = kind == Pooling::kMaximum ? filter.maximum(result, i + 2)
                                       : filter.weighted_sum(result, i + 2);
  }
  return result.cast(x.type());
}

/// The flat place in `x` of the first largest element of each window.
Tensor places_of_maxima(const Call& call, const Tensor& x, const Shape& shape) {
  if (call.node.flag("storage_order")) throw InputError("column-major indices are not supported");
  const Shape kernel = call.node.integers("kernel_shape");
  const Window window = sliding_window(call.node, x.shape(), kernel);
  Tensor places(DType::kInt64, shape);
  if (call.gave_zeros) return places;
  Shape index(shape.size());
  Shape tap(kernel.size());
  for (int64_t& best : std::span(places.writable<int64_t>(), places.size())) {
    best = -1;
    do {
      int64_t flat = index[0] * shape[1] + index[1];
      for (size_t i = 0; i < window.size() && flat >= 0; ++i) {
        const WindowAxis& axis = window[i];
        const int64_t at = index[i + 2] * axis.stride + tap[i] * axis.dilation - axis.pad_begin;
        flat = at >= 0 && at < axis.input ? flat * axis.input + at : -1;
      }
      if (flat >= 0 && (best < 0 || x.at(flat) > x.at(best))) best = flat;
    } while (advance(tap, kernel));
    advance(index, shape);
  }
  return places;
}

Outputs max_pool(const Call& call) {
  const Tensor maxima = pool(call, call.input(0), Pooling::kMaximum);
  if (call.node.outputs.size() < 2 || call.node.outputs[1] == kNoValue) return {maxima};
  return {maxima, places_of_maxima(call, call.input(0), maxima.shape())};
}

Outputs average_pool(const Call& call) {
  const bool with_padding = call.node.flag("count_include_pad");
  return {
      pool(call, call.floats(0), with_padding ? Pooling::kAverageWithPadding : Pooling::kAverage)};
}

Outputs lp_pool(const Call& call) {
  const float p = call.node.real("p", 2);
  const Tensor powers =
      map_floats(call.floats(0), [p](float x) { return std::pow(std::abs(x), p); });
  return {
      map_floats(pool(call, powers, Pooling::kSum), [p](float x) { return std::pow(x, 1 / p); })};
}

Outputs local_response_normalization(const Call& call) {
  const Tensor& x = call.floats(0, 2);
  const int64_t size = call.node.integer("size");
  if (size < 1 || size > kMaxTensorElements) throw InputError("size {} is out of range", size);
  const int64_t channels = x.shape()[1];
  const WindowAxis neighbours{
      .input = channels, .kernel = size, .pad_begin = (size - 1) / 2, .output = channels};
  const Tensor sums = pooling_filter(neighbours, Pooling::kSum)
                          .weighted_sum(zip_floats(x, x, std::multiplies()), 1);
  const float alpha = call.node.real("alpha", 1e-4F) / static_cast<float>(size);
  const float beta = call.node.real("beta", 0.75F);
  const float bias = call.node.real("bias", 1);
  call.operations = x.size() * (size + 2);
  return {zip_floats(x, sums, [=](float value, float sum) {
    return value * std::pow(bias + alpha * sum, -beta);
  })};
}

}  // namespace

void add_pooling_operators(OperatorTable& table) {
  table["AveragePool"] = average_pool;
  table["LpPool"] = lp_pool;
  table["LRN"] = local_response_normalization;
  table["MaxPool"] = max_pool;
}

}  // namespace bitfold
