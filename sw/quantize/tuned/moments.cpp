#include "sw/quantize/tuned/moments.hpp"

#include <algorithm>
#include <cmath>

#include <tbb/parallel_for.h>

namespace bitfold {
namespace {

struct ColumnMoments {
  double count = 0;
  double mean = 0;
  double variance = 0;
};

std::vector<ColumnMoments> column_moments(const Product& product, const Recording& values) {
  std::vector<ColumnMoments> moments(product.cols());
  tbb::parallel_for(size_t{0}, moments.size(), [&](size_t col) {
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (const Tensor& y : values) {
      for_channel(product, y, y.data<float>(), col, [&](double value) {
        ++count;
        sum += value;
        squares += value * value;
      });
    }
    const double mean = sum / count;
    const double variance = squares / count - mean * mean;
    moments[col] = {count, mean, variance > 1e-10 * mean * mean ? variance : 0};
  });
  return moments;
}

float deviation_gain(double wanted_variance, double variance, double trust) {
  if (wanted_variance == 0 || variance == 0) return 1;
  return static_cast<float>(std::pow(std::clamp(wanted_variance / variance, 0.25, 4.0), trust / 2));
}

}  // namespace

void restore_moments(Product& product, Recording& outputs, const Recording& targets) {
  const std::vector<ColumnMoments> wanted = column_moments(product, targets);
  const std::vector<ColumnMoments> found = column_moments(product, outputs);
  const double trust = found[0].count / (found[0].count + 1);
  const bool shared = product.config.compiler.weight_scales == ScaleScope::kTensor;
  double all_wanted = 0;
  double all_found = 0;
  for (size_t col = 0; col < found.size(); ++col) {
    all_wanted += wanted[col].variance;
    all_found += found[col].variance;
  }
  std::vector<float> gains(found.size());
  std::vector<float> shifts(found.size());
  auto* weights = product.weights.writable<float>();
  for (size_t col = 0; col < found.size(); ++col) {
    const float gain = gains[col] =
        shared ? deviation_gain(all_wanted, all_found, trust)
               : deviation_gain(wanted[col].variance, found[col].variance, trust);
    shifts[col] = static_cast<float>(std::lerp(found[col].mean, wanted[col].mean, trust) -
                                     gain * found[col].mean);
    for (float& w : std::span(weights + col * product.rows(), product.rows())) w *= gain;
    product.grid->scales[col] *= gain;
    product.bias[col] = product.bias[col] * gain + shifts[col];
  }
  tbb::parallel_for(size_t{0}, outputs.size(), [&](size_t run) {
    auto* values = outputs[run].writable<float>();
    for (size_t col = 0; col < gains.size(); ++col)
      for_channel(product, outputs[run], values, col,
                  [&](float& y) { y = y * gains[col] + shifts[col]; });
  });
}

}  // namespace bitfold
