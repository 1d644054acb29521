#pragma once

#include <functional>

#include "sw/data/layout.hpp"

namespace bitfold {

/// A tensor seen as rows that run over some of its axes: what reductions and normalisations
/// work on. They compute in float64.
class AxisRows {
 public:
  using Row = std::span<double>;

  /// Negative axes count from the end.
  AxisRows(const Tensor& x, const Axes& axes);

  /// One value for each row, as float64. With `keep_axes` the result broadcasts to the tensor.
  Tensor reduce(const std::function<double(Row)>& function, bool keep_axes);

  /// Lets `function` change each row, and gives the tensor in its own layout and type.
  Tensor transform(const std::function<void(Row)>& function);

 private:
  DType type_;
  Axes order_;  ///< The other axes, then the rows'.
  Shape others_;
  Shape kept_;
  size_t length_ = 1;
  Tensor values_;
};

/// `first` and all the axes after it.
Axes axes_from(size_t first, size_t rank);

double sum_of(AxisRows::Row row);
double mean_of(AxisRows::Row row);
double sum_of_squares(AxisRows::Row row);
double sum_of_magnitudes(AxisRows::Row row);
double largest_of(AxisRows::Row row);

}  // namespace bitfold
