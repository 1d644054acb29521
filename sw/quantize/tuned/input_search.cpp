#include "sw/quantize/tuned/input_search.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cfloat>
#include <cmath>

#include <tbb/parallel_for.h>

#include "sw/graph/ops/elementwise.hpp"

namespace bitfold {
namespace {

/// The magnitudes in one channel, apart for the even and the odd runs.
struct ChannelCensus {
  struct Bin {
    float magnitude = 0;  ///< The mean of its values.
    float share = 0;      ///< Of all the values of its half.
  };
  std::array<std::vector<Bin>, 2> bins;
  std::array<float, 2> largest{};
  double mean_square = 0;
  bool is_signed = false;
};

ChannelCensus take_census(const Product& product, const Recording& inputs, size_t channel) {
  constexpr int kBinShift = 20;  // Eight bins to an octave, from the bits of a float.
  constexpr size_t kBins = 1 << (31 - kBinShift);
  ChannelCensus census;
  for (size_t half = 0; half < 2; ++half) {
    std::array<double, kBins> sums{};
    std::array<uint32_t, kBins> counts{};
    double total = 0;
    for (size_t run = half % inputs.size(); run < inputs.size(); run += 2) {
      for_channel(product, inputs[run], inputs[run].data<float>(), channel, [&](float x) {
        const float magnitude = std::abs(x) <= FLT_MAX ? std::abs(x) : 0;
        const uint32_t bin = std::bit_cast<uint32_t>(magnitude) >> kBinShift;
        sums[bin] += magnitude;
        ++counts[bin];
        census.largest[half] = std::max(census.largest[half], magnitude);
        census.is_signed |= x < 0;
        ++total;
      });
    }
    for (size_t bin = 0; bin < kBins; ++bin) {
      if (counts[bin] == 0) continue;
      const double mean = sums[bin] / counts[bin];
      census.bins[half].push_back(
          {static_cast<float>(mean), static_cast<float>(counts[bin] / total)});
      census.mean_square += mean * mean * counts[bin] / total / 2;
    }
  }
  return census;
}

/// To which powers the channels' factors even out their ranges, and their weights.
struct Equalization {
  double ranges = 0;
  double weights = 0;
};

/// Estimates the noise in the readers' outputs, with each column's signal counted as 1.
class NoiseModel {
 public:
  NoiseModel(const std::vector<Product*>& readers, const Recording& inputs)
      : readers_(readers),
        census_(inputs[0].shape()[channel_axis(*readers[0], inputs[0])]),
        gains_(census_.size()),
        bits_(readers[0]->config.arch.input_bits) {
    tbb::parallel_for(size_t{0}, census_.size(),
                      [&](size_t c) { census_[c] = take_census(*readers[0], inputs, c); });
    is_signed_ = std::ranges::any_of(census_, &ChannelCensus::is_signed);
    for (const Product* reader : readers) {
      std::vector<double>& signals = signals_.emplace_back(reader->cols(), DBL_MIN);
      if (!reads_alike(*reader)) continue;
      visit(*reader, [&](double w, size_t col, size_t c) {
        signals[col] += w * w * census_[c].mean_square;
      });
      visit(*reader, [&](double w, size_t col, size_t c) {
        if (signals[col] > DBL_MIN) gains_[c] += w * w / signals[col];
      });
    }
  }

  bool is_signed() const { return is_signed_; }
  bool reads_alike(const Product& reader) const { return reader.node->op == readers_[0]->node->op; }

  /// From one half of the recording, or from both. A silent channel is left as the loudest is.
  std::vector<float> factors(const Equalization& powers, std::optional<size_t> half = {}) const {
    const auto range_of = [=](const ChannelCensus& c) {
      return half ? c.largest[*half] : std::ranges::max(c.largest);
    };
    const double widest = range_of(std::ranges::max(census_, {}, range_of));
    const double strongest = std::max(std::ranges::max(gains_), DBL_MIN);
    std::vector<float> result(census_.size());
    for (size_t c = 0; c < result.size(); ++c) {
      const double range = range_of(census_[c]) > 0 ? range_of(census_[c]) / widest : 1;
      result[c] =
          static_cast<float>(std::pow(std::max(range, 1e-6), -powers.ranges) *
                             std::pow(std::max(gains_[c] / strongest, 1e-12), powers.weights / 2));
    }
    return result;
  }

  float largest(const std::vector<float>& factors, size_t half) const {
    float result = 0;
    for (size_t c = 0; c < factors.size(); ++c)
      result = std::max(result, factors[c] * census_[c].largest[half]);
    return result;
  }

  /// In one half of the recording, when the products with `factors` saturate at `shared_limit`.
  double input_noise(size_t half, const std::vector<float>& factors, double shared_limit) const {
    const bool bipolar = is_signed_ && bits_ == 1;
    const double steps = bipolar ? 1 : (1 << (is_signed_ ? bits_ - 1 : bits_)) - 1;
    double noise = 0;
    for (size_t c = 0; c < census_.size(); ++c) {
      const double limit = shared_limit / factors[c];
      const double rounding = limit * limit / (12 * steps * steps);
      double sum = 0;
      for (const ChannelCensus::Bin& bin : census_[c].bins[half]) {
        const double x = bin.magnitude;
        const double beyond = bipolar ? x - limit / 2 : std::max(x - limit, 0.0);
        sum += bin.share * (beyond * beyond + (bipolar ? 0 : std::min(x * x, rounding)));
      }
      noise += sum * gains_[c];
    }
    return noise;
  }

  double weight_noise(const std::vector<float>& factors) const {
    constexpr double kLeftByFeedback = 0.25;  // Roughly, of the noise of plain rounding.
    double noise = 0;
    for (size_t i = 0; i < readers_.size(); ++i) {
      const Product& reader = *readers_[i];
      std::vector<double> largest_weights(reader.cols());
      std::vector<double> energies(reader.cols());
      visit(reader, [&](double w, size_t col, size_t c) {
        largest_weights[col] = std::max(largest_weights[col], std::abs(w) / factors[c]);
        energies[col] += census_[c].mean_square * factors[c] * factors[c];
      });
      if (reader.config.compiler.weight_scales == ScaleScope::kTensor)
        std::ranges::fill(largest_weights, std::ranges::max(largest_weights));
      for (size_t col = 0; col < energies.size(); ++col) {
        const double step = std::ldexp(largest_weights[col], 1 - reader.config.arch.weight_bits);
        if (signals_[i][col] > DBL_MIN)
          noise += step * step / 12 * energies[col] / signals_[i][col];
      }
    }
    return kLeftByFeedback * noise;
  }

 private:
  template <class Visit>
  void visit(const Product& reader, const Visit& each) const {
    for_weights(reader, reader.weights.data<float>(), census_.size(), each);
  }

  const std::vector<Product*>& readers_;
  std::vector<ChannelCensus> census_;
  std::vector<double> gains_;  ///< Noise in the outputs for a unit of it in each channel.
  std::vector<std::vector<double>> signals_;
  int bits_;
  bool is_signed_ = false;
};

struct ScalingTrial {
  Equalization powers;
  float clip = 1;  ///< The range, over the largest value that was seen.
  double noise = HUGE_VAL;
};

ScalingTrial with_best_clip(const NoiseModel& model, const Equalization& powers) {
  constexpr float kWidestClip = 4;
  const std::array factors{model.factors(powers, 0), model.factors(powers, 1)};
  ScalingTrial best{powers};
  for (int step = 0; step < 36; ++step) {
    const float clip = kWidestClip * std::exp2(static_cast<float>(-step) / 4);
    double noise = 0;
    for (size_t half = 0; half < 2; ++half)
      noise +=
          model.input_noise(1 - half, factors[half], clip * model.largest(factors[half], half)) / 2;
    if (noise > 2 * best.noise) break;
    if (noise < best.noise) best = {powers, clip, noise};
  }
  return best;
}

/// Factors make small inputs large, which costs energy where zero bits are skipped. So they must
/// take away much of the noise.
ScalingTrial best_equalized(const NoiseModel& model, const ScalingTrial& plain) {
  constexpr double kRequiredGain = 1.5;
  std::vector<ScalingTrial> trials{plain,          {{0.25, 0.25}}, {{0.5, 0}}, {{0.5, 0.5}},
                                   {{0.75, 0.25}}, {{1, 0}},       {{0, 1}}};
  tbb::parallel_for(size_t{0}, trials.size(), [&](size_t i) {
    if (i > 0) trials[i] = with_best_clip(model, trials[i].powers);
    trials[i].noise += model.weight_noise(model.factors(trials[i].powers));
  });
  trials[0].noise /= kRequiredGain;
  return std::ranges::min(trials, {}, &ScalingTrial::noise);
}

}  // namespace

InputScaling search_input_scaling(const std::vector<Product*>& readers, const Recording& inputs) {
  const NoiseModel model(readers, inputs);
  ScalingTrial best = with_best_clip(model, {});
  const auto takes_factors = [&](const Product* reader) {
    return !reader->grid && model.reads_alike(*reader);
  };
  if (std::ranges::all_of(readers, takes_factors)) best = best_equalized(model, best);
  const std::vector<float> factors = model.factors(best.powers);

  const float even = model.largest(factors, 0);
  const float odd = model.largest(factors, 1);
  const float limit = best.clip * (best.clip < 1 ? (even + odd) / 2 : std::max(even, odd));
  InputScaling scaling{{model.is_signed() ? -limit : 0, limit}};
  if (best.powers.ranges == 0 && best.powers.weights == 0) return scaling;
  scaling.factors = along_axis(Tensor::of_floats(factors), channel_axis(*readers[0], inputs[0]),
                               inputs[0].rank());
  for (Product* reader : readers) {
    for_weights(*reader, reader->weights.writable<float>(), factors.size(),
                [&](float& w, size_t /*col*/, size_t c) { w /= factors[c]; });
  }
  return scaling;
}

}  // namespace bitfold
