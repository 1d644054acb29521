#include "sw/data/relative_error.hpp"

#include <algorithm>
#include <cmath>

#include "sw/data/padding.hpp"

namespace bitfold {

double SquaredError::relative() const {
  if (error == 0) return 0;
  return reference > 0 ? std::min(std::sqrt(error / reference), kUnbounded) : kUnbounded;
}

SquaredError squared_error(const Tensor& actual, const Tensor& expected) {
  const Shape shape = enclosing_shape(sample_shape_in(actual), sample_shape_in(expected));
  const Tensor own = padded_samples(actual, shape).cast(DType::kFloat64);
  const Tensor other = padded_samples(expected, shape).cast(DType::kFloat64);
  SquaredError sums;
  for (size_t i = 0; i < own.size(); ++i) {
    const double a = own.data<double>()[i];
    const double e = other.data<double>()[i];
    if (std::isfinite(a) && std::isfinite(e)) {
      sums.add({(a - e) * (a - e), e * e});
    } else if (a != e && !(std::isnan(a) && std::isnan(e))) {
      sums.error = INFINITY;
    }
  }
  return sums;
}

}  // namespace bitfold
