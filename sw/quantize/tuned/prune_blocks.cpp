// Pruning by the alternating direction method of multipliers. One step fits free weights that are
// drawn towards the sparse ones, and the next prunes them again, a growing share at first.
#include <algorithm>
#include <cmath>

#include "sw/quantize/prune.hpp"
#include "sw/quantize/tuned/weight_blocks.hpp"

namespace bitfold {
namespace {

constexpr int kGrowingSteps = 12;
constexpr int kChoosingSteps = 14;  ///< After these, the same weights stay pruned.
constexpr int kFittingSteps = 18;
constexpr float kPull = 0.5;  ///< Towards the sparse weights, beside a covariance of diagonal 1.

class SparseFit {
 public:
  explicit SparseFit(WeightBlock& block)
      : block_(block),
        response_(block.rows.size(), block.rows.size()),
        dense_(block.weights),
        tension_(dense_.rows, dense_.cols) {
    for (size_t i = 0; i < response_.rows; ++i) response_[i][i] = kPull;
    Cholesky(block.covariance, kPull).solve(response_);
  }

  /// Leaves in the block the weights that are to be pruned next.
  void refit() {
    Matrix pull = block_.weights;
    for (size_t i = 0; i < pull.values.size(); ++i)
      pull.values[i] -= tension_.values[i] + dense_.values[i];
    const Matrix shift = times_transposed(pull, response_);
    for (size_t i = 0; i < pull.values.size(); ++i)
      tension_.values[i] += dense_.values[i] + shift.values[i];
    block_.weights = tension_;
  }

  /// Once the block's weights are pruned, or with `keep_pattern` to prune the same ones again.
  void settle(bool keep_pattern) {
    std::vector<float>& sparse = block_.weights.values;
    block_.pruned.resize(sparse.size());
    for (size_t i = 0; i < sparse.size(); ++i) {
      if (!keep_pattern) block_.pruned[i] = sparse[i] == 0;
      if (block_.pruned[i]) sparse[i] = 0;
      tension_.values[i] -= sparse[i];
    }
  }

 private:
  WeightBlock& block_;
  Matrix response_;  ///< How far the free weights follow a pull.
  Matrix dense_;
  Matrix tension_;  ///< The multipliers.
};

}  // namespace

void prune_blocks(std::vector<WeightBlock>& blocks, double sparsity) {
  std::vector<SparseFit> fits(blocks.begin(), blocks.end());
  for (int step = 1; step <= kFittingSteps; ++step) {
    for (SparseFit& fit : fits) fit.refit();
    if (step <= kChoosingSteps) {
      std::vector<std::span<float>> weights(blocks.size());
      std::ranges::transform(blocks, weights.begin(),
                             [](WeightBlock& block) { return std::span(block.weights.values); });
      const double left = std::max(1 - static_cast<double>(step) / kGrowingSteps, 0.0);
      prune_smallest(weights, sparsity * (1 - left * left));
    }
    for (SparseFit& fit : fits) fit.settle(step > kChoosingSteps);
  }
}

}  // namespace bitfold
