#include "sw/quantize/tuned/spread_sparsity.hpp"

#include <algorithm>
#include <cmath>

#include "sw/quantize/prune.hpp"

namespace bitfold {
namespace {

/// Each weight's square as a share of those that are no smaller in its layer: what pruning it takes
/// from what is left. Unlike magnitudes, these compare across layers.
std::vector<float> pruning_scores(const Product& product) {
  std::vector<float> scores(product.weights.data<float>(),
                            product.weights.data<float>() + product.weights.size());
  for (float& score : scores) score = std::abs(score);
  std::ranges::sort(scores, std::greater());
  double left = 0;
  for (float& score : scores) {
    const double square = static_cast<double>(score) * score;
    left += square;
    score = left > 0 ? static_cast<float>(square / left) : 0;
  }
  return scores;
}

}  // namespace

void spread_sparsity(std::vector<Product>& products, const Config& network) {
  std::vector<Product*> sharing;
  std::vector<std::vector<float>> scores;
  for (Product& product : products) {
    if (!shares_sparsity(product, network)) continue;
    sharing.push_back(&product);
    scores.push_back(pruning_scores(product));
  }
  prune_smallest({scores.begin(), scores.end()}, network.compiler.sparsity);
  for (size_t i = 0; i < sharing.size(); ++i) {
    sharing[i]->config.compiler.sparsity =
        static_cast<double>(std::ranges::count(scores[i], 0.0F)) /
        static_cast<double>(scores[i].size());
  }
}

}  // namespace bitfold
