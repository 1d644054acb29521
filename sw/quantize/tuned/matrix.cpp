#include "sw/quantize/tuned/matrix.hpp"

#include <algorithm>
#include <stdexcept>

// Eigen would size its blocks, and so order its sums, by the processor's caches.
#define EIGEN_NO_CPUID
#include <Eigen/Cholesky>
#include <tbb/parallel_for.h>

namespace bitfold {
namespace {

/// As many rows as `dot_products` takes in one strip.
constexpr size_t kStrip = 32;

template <class Work>
void for_strips(size_t rows, size_t step, const Work& work) {
  tbb::parallel_for(size_t{0}, rows, step,
                    [&](size_t first) { work(first, std::min(step, rows - first)); });
}

}  // namespace

Matrix times_transposed(const FloatRows& a, const FloatRows& b, size_t length) {
  Matrix product(a.count, b.count);
  for_strips(b.count, kStrip, [&](size_t first, size_t count) {
    dot_products(a, {b.values + first * b.stride, count, b.stride}, length, product[0] + first,
                 b.count);
  });
  return product;
}

float sum_of_products(const float* a, const float* b, size_t length) {
  using View = Eigen::Map<const Eigen::VectorXf>;
  return View(a, length).dot(View(b, length));
}

void add_gram(const Matrix& a, Matrix& sum) {
  for_strips(a.rows, kStrip, [&](size_t first, size_t count) {
    Matrix part(a.rows - first, count);
    dot_products({a[first], part.rows, a.cols}, {a[first], count, a.cols}, a.cols, part[0], count);
    for (size_t row = 0; row < part.rows; ++row) {
      for (size_t col = 0; col < count; ++col) sum[first + row][first + col] += part[row][col];
    }
  });
}

// Eigen stores by columns, so it sees the transposes: U is its lower factor.
Cholesky::Cholesky(Matrix matrix, float shift) : upper_(std::move(matrix)) {
  Eigen::Map<Eigen::MatrixXf> view(upper_[0], upper_.rows, upper_.rows);
  view.diagonal().array() += shift;
  if (Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>>(view).info() != Eigen::Success)
    throw std::logic_error("a damped covariance is not positive definite");
}

void Cholesky::solve(Matrix& rows) const {
  const Eigen::Map<const Eigen::MatrixXf> lower(upper_[0], upper_.rows, upper_.rows);
  for_strips(rows.rows, 4 * kStrip, [&](size_t first, size_t count) {
    Eigen::Map<Eigen::MatrixXf> part(rows[first], rows.cols, count);
    lower.triangularView<Eigen::Lower>().solveInPlace(part);
    lower.transpose().triangularView<Eigen::Upper>().solveInPlace(part);
  });
}

}  // namespace bitfold
