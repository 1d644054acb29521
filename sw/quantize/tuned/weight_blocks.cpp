#include "sw/quantize/tuned/weight_blocks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sw/quantize/tuned/prior.hpp"
#include "sw/quantize/tuned/vector_sample.hpp"

namespace bitfold {
namespace {

// Ridge regression adds to each input's variance a share of it, and of the mean of all. The fewer
// vectors there are for each row, the less they are trusted.
constexpr double kLeastDamping = 0.01;
constexpr double kDampingForRowsOverVectors = 1.5;
constexpr double kOwnShareOfDamping = 0.5;

struct BlockPlace {
  size_t first_col;
  size_t cols;
  size_t first_row;
  size_t rows;
  size_t first_input;  ///< Of the group, in a vector.
};

std::vector<double> input_variances(const Matrix& inputs, size_t first, size_t count) {
  std::vector<double> variances(count);
  for (size_t v = 0; v < inputs.rows; ++v) {
    const float* x = inputs[v] + first;
    for (size_t i = 0; i < count; ++i) variances[i] += static_cast<double>(x[i]) * x[i];
  }
  for (double& variance : variances) variance /= static_cast<double>(inputs.rows);
  return variances;
}

/// Sums over the vectors, with the inputs in the block's order and over their deviations.
struct BlockSums {
  Matrix gram;
  Matrix error_by_input;  ///< Of each column's output under the product's own weights.
};

BlockSums sum_block(const Product& product, const VectorSample& sample, const BlockPlace& at,
                    const std::vector<size_t>& rows, const std::vector<float>& deviations) {
  constexpr size_t kVectorsAtOnce = 720;  // A strip of them stays in the cache.
  const Matrix& x = sample.inputs;
  const float root = std::sqrt(static_cast<float>(x.rows));
  BlockSums sums{{at.rows, at.rows}, {at.cols, at.rows}};
  for (size_t first = 0; first < x.rows; first += kVectorsAtOnce) {
    const size_t count = std::min(kVectorsAtOnce, x.rows - first);
    Matrix by_input(at.rows, count);
    for (size_t i = 0; i < at.rows; ++i) {
      const float factor = 1 / (deviations[i] * root);
      for (size_t v = 0; v < count; ++v)
        by_input[i][v] = x[first + v][at.first_input + rows[i]] * factor;
    }
    add_gram(by_input, sums.gram);
    if (at.rows < product.rows()) continue;  // The error cannot be laid at a part of the rows.
    Matrix errors =
        times_transposed({product.weights.data<float>() + at.first_col * at.rows, at.cols, at.rows},
                         {x[first] + at.first_input, count, x.cols}, at.rows);
    for (size_t col = 0; col < at.cols; ++col) {
      for (size_t v = 0; v < count; ++v)
        errors[col][v] = (sample.targets[first + v][at.first_col + col] - errors[col][v]) / root;
    }
    const Matrix part = times_transposed(errors, by_input);
    std::ranges::transform(part.values, sums.error_by_input.values, sums.error_by_input[0],
                           std::plus());
  }
  return sums;
}

/// Correlates the damping, which is what the diagonal of `gram` lacks to 1, as the prior does.
void add_prior(const Product& product, const BlockPlace& at, const std::vector<size_t>& rows,
               const std::vector<float>& deviations, Matrix& gram) {
  const size_t taps = split_at(product.weights.shape(), 1).inner;
  Matrix tap_covariance(taps, taps);
  std::vector<float> shares(at.rows);
  for (size_t i = 0; i < at.rows; ++i) {
    shares[i] = std::sqrt(std::max(1 - gram[i][i], 0.0F));
    for (size_t j = 0; j <= i; ++j) {
      if (rows[i] / taps != rows[j] / taps) continue;
      tap_covariance[std::max(rows[i], rows[j]) % taps][std::min(rows[i], rows[j]) % taps] +=
          gram[i][j] * deviations[i] * deviations[j];
    }
  }
  const CorrelationPrior prior(
      {product.weights.data<float>() + at.first_col * at.rows, at.cols, at.rows},
      std::move(tap_covariance));
  for (size_t i = 0; i < at.rows; ++i) {
    for (size_t j = 0; j < i; ++j)
      gram[i][j] += shares[i] * shares[j] * prior.between(rows[i], rows[j]);
  }
}

WeightBlock fit_block(const Product& product, const VectorSample& sample, const BlockPlace& at) {
  const double damping = kLeastDamping + kDampingForRowsOverVectors * static_cast<double>(at.rows) /
                                             static_cast<double>(sample.inputs.rows);
  const std::vector<double> variances =
      input_variances(sample.inputs, at.first_input + at.first_row, at.rows);
  const double sum = std::accumulate(variances.begin(), variances.end(), 0.0);
  const double mean = sum > 1e-30 ? sum / static_cast<double>(at.rows) : 1;
  std::vector<size_t> rows(at.rows);
  std::iota(rows.begin(), rows.end(), at.first_row);
  std::ranges::stable_sort(rows, {}, [&](size_t row) { return variances[row - at.first_row]; });
  std::vector<float> deviations(at.rows);
  std::ranges::transform(rows, deviations.begin(), [&](size_t row) {
    const double own = variances[row - at.first_row];
    return static_cast<float>(std::sqrt(own + damping * std::lerp(mean, own, kOwnShareOfDamping)));
  });

  BlockSums sums = sum_block(product, sample, at, rows, deviations);
  if (at.rows == product.rows()) add_prior(product, at, rows, deviations, sums.gram);
  for (size_t i = 0; i < at.rows; ++i) {
    sums.gram[i][i] = 1;
    for (size_t j = 0; j < i; ++j) sums.gram[j][i] = sums.gram[i][j];
  }
  Cholesky factor(sums.gram);
  Matrix weights = std::move(sums.error_by_input);
  if (at.rows == product.rows()) factor.solve(weights);
  for (size_t col = 0; col < at.cols; ++col) {
    const float* own = product.weights.data<float>() + (at.first_col + col) * product.rows();
    for (size_t i = 0; i < at.rows; ++i) weights[col][i] += own[rows[i]] * deviations[i];
  }
  return {at.first_col,         std::move(rows),   std::move(deviations),
          std::move(sums.gram), std::move(factor), std::move(weights)};
}

}  // namespace

std::vector<WeightBlock> fit_weight_blocks(const Product& product, const Recording& inputs,
                                           const Recording& targets) {
  // A block's time grows with the cube of its rows, and its memory with their square.
  constexpr size_t kMostRowsWhole = 4608;
  constexpr size_t kRowsOfAPart = 512;
  const VectorSample sample = sample_vectors(product, inputs, targets);
  const size_t rows = product.rows();
  const size_t step = rows <= kMostRowsWhole ? rows : kRowsOfAPart;
  const size_t groups = sample.inputs.cols / rows;
  const size_t cols = product.cols() / groups;
  std::vector<WeightBlock> blocks;
  for (size_t group = 0; group < groups; ++group) {
    for (size_t first = 0; first < rows; first += step)
      blocks.push_back(
          fit_block(product, sample,
                    {group * cols, cols, first, std::min(step, rows - first), group * rows}));
  }
  return blocks;
}

}  // namespace bitfold
