#include "sw/quantize/tuned/weight_blocks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <tbb/parallel_for.h>

#include "common/random.hpp"
#include "sw/graph/ops/patches.hpp"

namespace bitfold {
namespace {

constexpr size_t kLeastVectors = 8192;
constexpr size_t kVectorsForARow = 12;

// Ridge regression adds to each input's variance a share of it, and of the mean of all. The fewer
// vectors there are for each row, the less they are trusted.
constexpr double kLeastDamping = 0.005;
constexpr double kDampingForRowsOverVectors = 0.2;
constexpr double kOwnShareOfDamping = 0.5;

/// Input vectors and the outputs wanted for them, one on each row, less their means.
struct VectorSample {
  Matrix inputs;
  Matrix targets;
};

void subtract_column_means(Matrix& matrix) {
  std::vector<double> sums(matrix.cols);
  for (size_t row = 0; row < matrix.rows; ++row) {
    for (size_t col = 0; col < matrix.cols; ++col) sums[col] += matrix[row][col];
  }
  for (double& sum : sums) sum /= static_cast<double>(matrix.rows);
  for (size_t row = 0; row < matrix.rows; ++row) {
    for (size_t col = 0; col < matrix.cols; ++col)
      matrix[row][col] -= static_cast<float>(sums[col]);
  }
}

/// Copies the vectors `picks` of one run to `sample`, from row `first`.
void copy_vectors(const Product& product, const Tensor& x, const Tensor& y,
                  const std::vector<size_t>& picks, size_t first, VectorSample& sample) {
  const size_t length = sample.inputs.cols;
  const size_t positions = split_at(y.shape(), channel_axis(product, y)).inner;
  std::optional<Patches> patches;
  if (const Node& node = *product.node; node.op == "Conv")
    patches.emplace(x, sliding_window(node, x.shape(), node.integers("kernel_shape")),
                    float_scalar(0));
  for (const size_t pick : picks) {
    const size_t image = pick / positions;
    const Tensor source = patches ? patches->gather(image, pick % positions, 1) : x;
    std::copy_n(source.data<float>() + (patches ? 0 : pick * length), length, sample.inputs[first]);
    for (size_t col = 0; col < product.cols(); ++col)
      sample.targets[first][col] =
          y.data<float>()[(image * product.cols() + col) * positions + pick % positions];
    ++first;
  }
}

/// One vector at random from each of so many equal stretches of all the vectors.
VectorSample sample_vectors(const Product& product, const Recording& inputs,
                            const Recording& targets) {
  constexpr size_t kMostFloats = size_t{1} << 25;
  const size_t length = product.rows() * product.node->integer("group", 1);
  std::vector<size_t> starts{0};
  for (const Tensor& y : targets) starts.push_back(starts.back() + y.size() / product.cols());
  const size_t total = starts.back();
  const size_t wanted = std::max<size_t>(kLeastVectors, kVectorsForARow * product.rows());
  const size_t count = std::min({total, wanted, kMostFloats / (length + product.cols()) + 1});
  std::vector<std::vector<size_t>> picks(targets.size());
  Random random(total);
  for (size_t i = 0, run = 0; i < count; ++i) {
    const size_t from = i * total / count;
    const size_t pick = from + random.below((i + 1) * total / count - from);
    while (pick >= starts[run + 1]) ++run;
    picks[run].push_back(pick - starts[run]);
  }
  std::vector<size_t> first_rows{0};
  for (const auto& own : picks) first_rows.push_back(first_rows.back() + own.size());
  VectorSample sample{{count, length}, {count, product.cols()}};
  tbb::parallel_for(size_t{0}, picks.size(), [&](size_t run) {
    copy_vectors(product, inputs[run], targets[run], picks[run], first_rows[run], sample);
  });
  subtract_column_means(sample.inputs);
  subtract_column_means(sample.targets);
  return sample;
}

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
