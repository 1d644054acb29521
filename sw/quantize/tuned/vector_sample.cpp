#include "sw/quantize/tuned/vector_sample.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>

#include "common/random.hpp"
#include "sw/graph/ops/patches.hpp"

namespace bitfold {
namespace {

constexpr size_t kLeastVectors = 8192;
constexpr size_t kVectorsForARow = 12;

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

}  // namespace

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

}  // namespace bitfold
