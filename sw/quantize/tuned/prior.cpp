#include "sw/quantize/tuned/prior.hpp"

#include <cmath>

namespace bitfold {
namespace {

/// Reads the lower triangle. Trusting it only in part keeps the result positive definite.
Matrix correlations(Matrix covariance, float trust) {
  std::vector<float> inverses(covariance.rows);
  for (size_t i = 0; i < covariance.rows; ++i) {
    inverses[i] = std::isnormal(covariance[i][i]) ? 1 / std::sqrt(covariance[i][i]) : 0;
    covariance[i][i] = 1;
    for (size_t j = 0; j < i; ++j) {
      const float value = trust * covariance[i][j] * inverses[i] * inverses[j];
      covariance[i][j] = covariance[j][i] = std::isfinite(value) ? value : 0;
    }
  }
  return covariance;
}

Matrix channel_covariance(const FloatRows& weights, size_t taps) {
  Matrix by_channel(weights.stride / taps, weights.count * taps);
  for (size_t col = 0; col < weights.count; ++col) {
    for (size_t row = 0; row < weights.stride; ++row)
      by_channel[row / taps][col * taps + row % taps] = weights.values[col * weights.stride + row];
  }
  Matrix covariance(by_channel.rows, by_channel.rows);
  add_gram(by_channel, covariance);
  return covariance;
}

constexpr float kTrustInTaps = 0.9F;
constexpr float kTrustInWeights = 0.7F;

}  // namespace

CorrelationPrior::CorrelationPrior(const FloatRows& weights, Matrix tap_covariance)
    : taps_(correlations(std::move(tap_covariance), kTrustInTaps)),
      channels_(correlations(channel_covariance(weights, taps_.rows), kTrustInWeights)) {}

}  // namespace bitfold
