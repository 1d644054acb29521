#include "sw/quantize/integer_weights.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "sw/graph/ops/layer_ops.hpp"

namespace bitfold {
namespace {

std::span<const float> column_of(const Product& product, size_t col) {
  return {product.weights.data<float>() + col * product.rows(), product.rows()};
}

std::vector<ValueRange> column_ranges(const Product& product) {
  std::vector<ValueRange> ranges(product.cols());
  for (size_t col = 0; col < ranges.size(); ++col) ranges[col].include(column_of(product, col));
  return ranges;
}

/// For one bit: the mean magnitude is the scale of least squared error.
std::vector<float> bipolar_scales(const Product& product, ScaleScope scope) {
  std::vector<float> scales(product.cols());
  double total = 0;
  for (size_t col = 0; col < scales.size(); ++col) {
    double sum = 0;
    for (const float weight : column_of(product, col)) sum += std::abs(weight);
    scales[col] = static_cast<float>(sum / static_cast<double>(product.rows()));
    total += scales[col];
  }
  if (scope == ScaleScope::kTensor)
    std::ranges::fill(scales, total / static_cast<double>(scales.size()));
  return scales;
}

std::vector<float> symmetric_scales(const Product& product, int bits, ScaleScope scope) {
  const auto most = static_cast<float>((1 << (bits - 1)) - 1);
  std::vector<float> scales;
  for (const ValueRange& range : column_ranges(product)) {
    scales.push_back(std::max(std::max(-range.least, range.most) / most, FLT_MIN));
  }
  if (scope == ScaleScope::kTensor) std::ranges::fill(scales, std::ranges::max(scales));
  return scales;
}

/// A scale of zero leaves only zero weights.
float steps_of(float weight, float scale) {
  return round_small(saturate(weight / (scale == 0 ? 1 : scale), -512, 512));
}

bool is_bipolar(const Product& product) {
  for (size_t col = 0; col < product.cols(); ++col) {
    const float scale = product.grid->scales[col];
    const auto is_one_step = [=](float weight) { return std::abs(steps_of(weight, scale)) == 1; };
    if (scale != 0 && !std::ranges::all_of(column_of(product, col), is_one_step)) return false;
  }
  return true;
}

/// Gives the bits and zero points under which the grid's integers fit. The fewest bits are best.
/// Among equals, best are no zero points, for then a zero weight is an empty cell; then the file's
/// own; then those of unsigned integers shifted to signed. A pruned layer would rather have
/// empty cells than few bits.
IntegerWeights fit_of_grid(const Product& product) {
  const ColumnGrid& grid = *product.grid;
  if (is_bipolar(product)) return {.bits = 1, .doubled = true};
  const std::vector<ValueRange> ranges = column_ranges(product);
  const auto fits = [&](int bits, const std::vector<int64_t>& zeros) {
    const int half = 1 << (bits - 1);
    for (size_t col = 0; col < ranges.size(); ++col) {
      for (const float weight : {ranges[col].least, ranges[col].most}) {
        const auto value = static_cast<int64_t>(steps_of(weight, grid.scales[col])) + zeros[col];
        if (value < -half || value >= half) return false;
      }
    }
    return true;
  };
  const std::vector<int64_t> none(ranges.size());
  const bool shuns_zeros =
      product.config.compiler.sparsity > 0 && fits(product.config.arch.weight_bits, none);
  for (int bits = 1; bits <= 8; ++bits) {
    if (fits(bits, none)) return {.bits = bits};
    for (const int shift : {0, 1 << (bits - 1)}) {
      std::vector<int64_t> zeros(grid.zeros.begin(), grid.zeros.end());
      for (int64_t& zero : zeros) zero -= shift;
      if (!shuns_zeros && fits(bits, zeros)) return {.bits = bits, .zeros = zeros};
    }
  }
  return {.bits = 9};
}

}  // namespace

int bits_of_grid(const Product& product) {
  return fit_of_grid(product).bits;
}

IntegerWeights integer_weights(const Product& product) {
  const int bits = product.config.arch.weight_bits;
  const ScaleScope scope = product.config.compiler.weight_scales;
  IntegerWeights result =
      product.grid ? fit_of_grid(product) : IntegerWeights{.bits = bits, .doubled = bits == 1};
  result.scales = product.grid     ? product.grid->scales
                  : result.doubled ? bipolar_scales(product, scope)
                                   : symmetric_scales(product, bits, scope);
  if (result.doubled) result.zeros.assign(product.cols(), -1);
  const auto groups = static_cast<size_t>(product.node->integer("group", 1));
  const size_t rows = product.rows();
  const size_t cols = product.cols();
  Tensor columns =
      Tensor::uninitialized(DType::kInt8, {static_cast<int64_t>(cols), static_cast<int64_t>(rows)});
  for (size_t col = 0; col < cols; ++col) {
    const float scale = result.scales[col];
    const int zero = result.zeros.empty() ? 0 : static_cast<int>(result.zeros[col]);
    int8_t* out = columns.writable<int8_t>() + col * rows;
    std::ranges::transform(
        column_of(product, col), out, [=, doubled = result.doubled](float weight) {
          if (doubled) return static_cast<int8_t>((weight < 0) != (scale < 0) ? -1 : 0);
          return static_cast<int8_t>(static_cast<int>(steps_of(weight, scale)) + zero);
        });
    result.sums.push_back(std::accumulate(out, out + rows, int64_t{}));
  }
  const Tensor matrix = transpose(columns, {1, 0});
  result.matrix = {
      rows, cols, groups, {matrix.data<int8_t>(), matrix.data<int8_t>() + matrix.size()}};
  return result;
}

}  // namespace bitfold
