#pragma once

#include <vector>

#include "sw/graph/ops/float_product.hpp"

// Every result here has the same bits on any processor and for any number of threads.
namespace bitfold {

/// Floats, row by row.
struct Matrix {
  size_t rows = 0;
  size_t cols = 0;
  std::vector<float> values;

  Matrix() = default;
  Matrix(size_t height, size_t width) : rows(height), cols(width), values(height * width) {}

  float* operator[](size_t row) { return values.data() + row * cols; }
  const float* operator[](size_t row) const { return values.data() + row * cols; }
  FloatRows all_rows() const { return {values.data(), rows, cols}; }
};

/// The dot product of each row of `a` with each row of `b`.
Matrix times_transposed(const FloatRows& a, const FloatRows& b, size_t length);
inline Matrix times_transposed(const Matrix& a, const Matrix& b) {
  return times_transposed(a.all_rows(), b.all_rows(), a.cols);
}

float sum_of_products(const float* a, const float* b, size_t length);

/// Adds `a` times its transpose to `sum`, on and below the diagonal at least.
void add_gram(const Matrix& a, Matrix& sum);

/// A symmetric, positive definite matrix as U^T U, with U upper triangular.
class Cholesky {
 public:
  /// Of `matrix` with `shift` added to its diagonal.
  explicit Cholesky(Matrix matrix, float shift = 0);

  /// Only its upper triangle has a meaning.
  const Matrix& upper() const { return upper_; }

  /// Multiplies `rows` by the matrix's inverse.
  void solve(Matrix& rows) const;

 private:
  Matrix upper_;
};

}  // namespace bitfold
