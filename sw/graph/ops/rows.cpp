#include "sw/graph/ops/rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace bitfold {

AxisRows::AxisRows(const Tensor& x, const Axes& axes) : type_(x.type()), kept_(x.shape()) {
  std::vector<bool> in_row(x.rank());
  for (const int64_t axis : axes) in_row[resolve_axis(axis, x.rank())] = true;
  order_ = all_axes(x.rank());
  std::stable_partition(order_.begin(), order_.end(), [&](int64_t axis) { return !in_row[axis]; });
  for (size_t axis = 0; axis < x.rank(); ++axis) {
    if (in_row[axis]) {
      length_ *= std::exchange(kept_[axis], 1);
    } else {
      others_.push_back(kept_[axis]);
    }
  }
  values_ = transpose(x, order_).cast(DType::kFloat64);
}

Tensor AxisRows::reduce(const std::function<double(Row)>& function, bool keep_axes) {
  Tensor result = Tensor::uninitialized(DType::kFloat64, keep_axes ? kept_ : others_);
  auto* out = result.writable<double>();
  auto* in = values_.writable<double>();
  for (size_t i = 0; i < result.size(); ++i) out[i] = function({in + i * length_, length_});
  return result;
}

Tensor AxisRows::transform(const std::function<void(Row)>& function) {
  auto* in = values_.writable<double>();
  for (size_t at = 0; at < values_.size(); at += length_) function({in + at, length_});
  Axes inverse(order_.size());
  for (size_t i = 0; i < order_.size(); ++i) inverse[order_[i]] = static_cast<int64_t>(i);
  return transpose(values_.cast(type_), inverse);
}

Axes axes_from(size_t first, size_t rank) {
  Axes axes = all_axes(rank);
  axes.erase(axes.begin(), axes.begin() + std::min(first, rank));
  return axes;
}

double sum_of(AxisRows::Row row) {
  return std::accumulate(row.begin(), row.end(), 0.0);
}

double mean_of(AxisRows::Row row) {
  return sum_of(row) / static_cast<double>(row.size());
}

double sum_of_squares(AxisRows::Row row) {
  return std::inner_product(row.begin(), row.end(), row.begin(), 0.0);
}

double sum_of_magnitudes(AxisRows::Row row) {
  return std::accumulate(row.begin(), row.end(), 0.0,
                         [](double sum, double x) { return sum + std::abs(x); });
}

double largest_of(AxisRows::Row row) {
  return row.empty() ? -HUGE_VAL : std::ranges::max(row);
}

}  // namespace bitfold
