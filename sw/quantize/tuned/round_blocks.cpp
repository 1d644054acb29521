// Rounding with error feedback: the weights of a column are rounded one by one, and each is first
// moved so as to cancel the errors of those before it, as far as their inputs are correlated.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <tbb/parallel_for.h>

#include "sw/graph/ops/layer_ops.hpp"
#include "sw/quantize/tuned/weight_blocks.hpp"

namespace bitfold {
namespace {

/// The integers of two's complement, or -1 and 1 for one bit.
struct WeightLevels {
  explicit WeightLevels(int bits) : bipolar(bits == 1), half(static_cast<float>(1 << (bits - 1))) {}

  float nearest(float steps) const {
    return bipolar ? std::copysign(1.0F, steps) : round_small(saturate(steps, -half, half - 1));
  }

  bool bipolar;
  float half;
};

/// Keeps for each column the scale of least loss, or for all the one of least total loss.
class ScaleChoice {
 public:
  ScaleChoice(size_t cols, bool shared)
      : scales(cols, 1), losses_(cols, HUGE_VAL), shared_(shared) {}

  std::vector<float> scales;

  void offer(const std::vector<float>& trial, std::vector<double> losses) {
    if (shared_) std::ranges::fill(losses, std::accumulate(losses.begin(), losses.end(), 0.0));
    for (size_t col = 0; col < scales.size(); ++col) {
      if (losses[col] >= losses_[col]) continue;
      losses_[col] = losses[col];
      scales[col] = trial[col];
    }
  }

 private:
  std::vector<double> losses_;
  bool shared_;
};

std::vector<float> multiplied(std::vector<float> scales, float factor) {
  for (float& scale : scales) scale *= factor;
  return scales;
}

std::vector<float> widest_scales(const std::vector<WeightBlock>& blocks, size_t cols,
                                 const WeightLevels& levels, bool shared) {
  std::vector<float> scales(cols, 1e-20F);
  for (const WeightBlock& block : blocks) {
    for (size_t col = 0; col < block.weights.rows; ++col) {
      float& scale = scales[block.first_col + col];
      for (size_t i = 0; i < block.rows.size(); ++i)
        scale = std::max(scale, std::abs(block.weights[col][i]) / block.deviations[i]);
    }
  }
  if (shared) std::ranges::fill(scales, std::ranges::max(scales));
  return multiplied(scales, 1 / std::max(levels.half - 1, 1.0F));
}

/// Of rounding each weight alone, counting only the part of its error that no other can cancel.
std::vector<double> plain_losses(const std::vector<WeightBlock>& blocks,
                                 const std::vector<float>& scales, const WeightLevels& levels) {
  std::vector<double> losses(scales.size());
  for (const WeightBlock& block : blocks) {
    std::vector<float> residues(block.rows.size());
    for (size_t i = 0; i < residues.size(); ++i) residues[i] = block.factor.upper()[i][i];
    tbb::parallel_for(size_t{0}, block.weights.rows, [&](size_t col) {
      const float scale = scales[block.first_col + col];
      std::vector<float> errors(residues.size());
      const float* w = block.weights[col];
      for (size_t i = 0; i < errors.size(); ++i) {
        const float step = scale * block.deviations[i];
        errors[i] = (w[i] - step * levels.nearest(w[i] / step)) * residues[i];
      }
      losses[block.first_col + col] += sum_of_products(errors.data(), errors.data(), errors.size());
    });
  }
  return losses;
}

/// A block's weights as whole numbers of steps.
class BlockRounding {
 public:
  BlockRounding(const WeightBlock& block, const std::vector<float>& scales,
                const WeightLevels& levels)
      : block_(block),
        scales_(&scales[block.first_col]),
        levels_(levels),
        integers_(block.weights.rows, block.rows.size()),
        errors_(integers_) {}

  const Matrix& integers() const { return integers_; }

  /// From the last row to the first, so that those of most variance have most others to help.
  void round(std::vector<double>& losses) {
    constexpr size_t kRowsAtOnce = 64;
    const Matrix& upper = block_.factor.upper();
    const size_t rows = upper.rows;
    for (size_t end = rows; end > 0;) {
      const size_t first = (end - 1) / kRowsAtOnce * kRowsAtOnce;
      const Matrix earlier = times_transposed({errors_[0] + end, errors_.rows, rows},
                                              {upper[first] + end, end - first, rows}, rows - end);
      tbb::parallel_for(size_t{0}, errors_.rows, [&](size_t col) {
        for (size_t i = end; i-- > first;) {
          const float feedback =
              earlier[col][i - first] +
              sum_of_products(errors_[col] + i + 1, upper[i] + i + 1, end - i - 1);
          set(col, i, block_.weights[col][i] + feedback / upper[i][i]);
          const double left = feedback + errors_[col][i] * upper[i][i];
          losses[block_.first_col + col] += left * left;
        }
      });
      end = first;
    }
  }

  /// Moves single weights for as long as that lowers the error.
  void polish() {
    constexpr int kMostSweeps = 4;
    Matrix slopes = times_transposed(errors_, block_.covariance);
    tbb::parallel_for(size_t{0}, errors_.rows, [&](size_t col) {
      float* slope = slopes[col];
      bool moved = true;
      for (int sweep = 0; sweep < kMostSweeps && std::exchange(moved, false); ++sweep) {
        for (size_t i = 0; i < errors_.cols; ++i) {
          const float before = errors_[col][i];
          set(col, i, block_.weights[col][i] - before + slope[i]);
          const float change = errors_[col][i] - before;
          if (change == 0) continue;
          moved = true;
          const float* coupling = block_.covariance[i];
          for (size_t j = 0; j < errors_.cols; ++j) slope[j] += change * coupling[j];
        }
      }
    });
  }

 private:
  void set(size_t col, size_t i, float wanted) {
    const float step = scales_[col] * block_.deviations[i];
    const bool pruned = !block_.pruned.empty() && block_.pruned[col * errors_.cols + i];
    integers_[col][i] = pruned ? 0 : levels_.nearest(wanted / step);
    errors_[col][i] = block_.weights[col][i] - step * integers_[col][i];
  }

  const WeightBlock& block_;
  const float* scales_;
  const WeightLevels& levels_;
  Matrix integers_;
  Matrix errors_;
};

/// A negative scale turns the extra level of two's complement to the positive weights.
std::vector<float> search_scales(const std::vector<WeightBlock>& blocks, const Product& product,
                                 const WeightLevels& levels) {
  constexpr int kMostBitsToSearch = 6;
  const bool shared = product.config.compiler.weight_scales == ScaleScope::kTensor;
  std::vector<float> widest = widest_scales(blocks, product.cols(), levels, shared);
  const int bits = product.config.arch.weight_bits;
  if (bits > kMostBitsToSearch) return widest;
  ScaleChoice plain(widest.size(), shared);
  for (int step = 0; step < 4 * (kMostBitsToSearch + 2 - bits); ++step) {
    for (const float sign : {1.0F, -1.0F}) {
      const std::vector<float> trial =
          multiplied(widest, sign * std::exp2(static_cast<float>(-step) / 8));
      plain.offer(trial, plain_losses(blocks, trial, levels));
    }
  }
  ScaleChoice fed_back(widest.size(), shared);
  for (const float factor : {0.93F, 1.0F, 1.08F, 1.17F}) {
    const std::vector<float> trial = multiplied(plain.scales, factor);
    std::vector<double> losses(trial.size());
    for (const WeightBlock& block : blocks) BlockRounding(block, trial, levels).round(losses);
    fed_back.offer(trial, losses);
  }
  return fed_back.scales;
}

}  // namespace

void round_blocks(const std::vector<WeightBlock>& blocks, Product& product) {
  const WeightLevels levels(product.config.arch.weight_bits);
  const std::vector<float> scales = search_scales(blocks, product, levels);
  std::vector<double> losses(scales.size());
  auto* weights = product.weights.writable<float>();
  for (const WeightBlock& block : blocks) {
    BlockRounding rounding(block, scales, levels);
    rounding.round(losses);
    rounding.polish();
    for (size_t own = 0; own < block.weights.rows; ++own) {
      const size_t col = block.first_col + own;
      for (size_t i = 0; i < block.rows.size(); ++i)
        weights[col * product.rows() + block.rows[i]] = rounding.integers()[own][i] * scales[col];
    }
  }
  product.grid = ColumnGrid{scales, std::vector<int>(scales.size())};
}

}  // namespace bitfold
