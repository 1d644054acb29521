#include "sw/compiler/tolerance/layer_options.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sw/emit/compile.hpp"
#include "sw/map/objective/estimate.hpp"
#include "sw/quantize/prune.hpp"

namespace bitfold {
namespace {

/// A share of pruned weights, and the share of a normal distribution's energy that they hold.
struct Pruning {
  double sparsity;
  double lost_energy;
};
constexpr Pruning kProbedPruning{kProbeSparsity, 0.217};
constexpr std::array kPrunings{Pruning{0, 0}, Pruning{0.3, 0.015}, Pruning{0.5, 0.071},
                               kProbedPruning, Pruning{0.8, 0.35}};

double largest_level(int bits, bool is_signed) {
  return (1 << (is_signed ? bits - 1 : bits)) - 1;
}

/// Bytes rounded to fewer bits as the quantiser would: `tuned` clips where that lessens the error.
std::vector<uint8_t> with_fewer_bits(std::span<const uint8_t> bytes, bool is_signed, int from,
                                     int to, Quantizer quantizer) {
  std::array<double, 256> counts{};
  for (const uint8_t byte : bytes) ++counts[byte];
  const double most = largest_level(to, is_signed);
  const auto value_of = [&](int byte) { return is_signed ? static_cast<int8_t>(byte) : byte; };
  const auto level = [&](int byte, double step) {
    return std::clamp(std::nearbyint(value_of(byte) / step), -most, most);
  };
  const auto error = [&](double step) {
    double sum = 0;
    for (int byte = 0; byte < 256; ++byte)
      sum += counts[byte] * std::pow(level(byte, step) * step - value_of(byte), 2);
    return sum;
  };
  double step = largest_level(from, is_signed) / most;
  while (quantizer == Quantizer::kTuned && error(0.9 * step) < error(step)) step *= 0.9;
  std::array<uint8_t, 256> table{};
  for (int byte = 0; byte < 256; ++byte) table[byte] = static_cast<int>(level(byte, step));
  std::vector<uint8_t> result(bytes.size());
  std::ranges::transform(bytes, result.begin(), [&](uint8_t byte) { return table[byte]; });
  return result;
}

/// What `bits` add to the squared error that `most` bits leave, going by the probe.
double rounding_error(const ProbedError& probe, int bits, int most, bool is_signed,
                      Quantizer quantizer) {
  const auto squared_step = [&](int of) {
    return quantizer == Quantizer::kTuned ? std::pow(4, -of)
                                          : std::pow(largest_level(of, is_signed), -2);
  };
  return probe.squared_error * (squared_step(bits) - squared_step(most)) /
         (squared_step(static_cast<int>(probe.setting)) - squared_step(most));
}

class OptionLister {
 public:
  OptionLister(const Layer& layer, const InputVectors& typical, const Sensitivity& sensitivity,
               const Config& config)
      : layer_(layer),
        typical_(typical),
        sensitivity_(sensitivity),
        config_(mapping_config(layer, config)),
        quantizer_(config.compiler.quantizer) {}

  /// What fewer input bits save is taken not to depend on the weights.
  std::vector<LayerOption> list() const {
    const std::vector<LayerOption> by_weights = weight_options();
    const Cost whole = by_weights[0].cost;
    std::vector<LayerOption> options = by_weights;
    for (int bits = layer_.input_bits - 1; sensitivity_.inputs && bits >= kFewestChosenBits;
         --bits) {
      const Cost cost = cost_with_input_bits(bits);
      const double error = rounding_error(*sensitivity_.inputs, bits, layer_.input_bits,
                                          typical_.is_signed, quantizer_);
      for (LayerOption option : by_weights) {
        option.input_bits = bits;
        if (whole.energy_pj > 0) option.cost.energy_pj *= cost.energy_pj / whole.energy_pj;
        if (whole.cycles > 0) option.cost.cycles *= cost.cycles / whole.cycles;
        option.squared_error += error;
        options.push_back(option);
      }
    }
    return options;
  }

 private:
  Cost cost_of(const WeightMatrix& weights, int bits, const InputVectors& inputs) const {
    Config config = config_;
    config.arch.weight_bits = bits;
    return estimate_layer_cost(weights, inputs, config) *
           static_cast<double>(layer_.vectors_per_sample);
  }

  Cost cost_with_input_bits(int bits) const {
    const bool is_signed = typical_.is_signed;
    const int chip_bits = config_.arch.input_bits;
    std::vector<uint8_t> values = with_fewer_bits(
        typical_.values, is_signed, is_signed ? chip_bits : layer_.input_bits, bits, quantizer_);
    for (uint8_t& value : values) value <<= is_signed ? chip_bits - bits : 0;  // As the host does.
    return cost_of(layer_.weights, layer_.weight_bits, {values, typical_.count, is_signed});
  }

  std::vector<LayerOption> weight_options() const {
    const int most = layer_.weight_bits;
    std::vector<LayerOption> options;
    for (const Pruning& pruning : kPrunings) {
      if (pruning.sparsity > 0 && (!sensitivity_.pruning || most < kFewestChosenBits)) break;
      std::vector<float> floats(layer_.weights.values.begin(), layer_.weights.values.end());
      prune_smallest({floats}, pruning.sparsity);
      const std::vector<int8_t> pruned(floats.begin(), floats.end());
      WeightMatrix weights = layer_.weights;
      weights.values = pruned;
      for (int bits = most; bits == most || (sensitivity_.weights && bits >= kFewestChosenBits);
           --bits) {
        double error = sensitivity_.pruning.value_or(ProbedError()).squared_error *
                       pruning.lost_energy / kProbedPruning.lost_energy;
        if (bits < most) {
          const std::span bytes(reinterpret_cast<const uint8_t*>(pruned.data()), pruned.size());
          std::ranges::copy(with_fewer_bits(bytes, true, most, bits, quantizer_),
                            weights.values.begin());
          error += rounding_error(*sensitivity_.weights, bits, most, true, quantizer_);
        }
        options.push_back(
            {bits, layer_.input_bits, pruning.sparsity, cost_of(weights, bits, typical_), error});
      }
    }
    return options;
  }

  const Layer& layer_;
  const InputVectors& typical_;
  const Sensitivity& sensitivity_;
  Config config_;
  Quantizer quantizer_;
};

}  // namespace

std::vector<LayerOption> options_of_layer(const Layer& layer, const InputVectors& typical,
                                          const Sensitivity& sensitivity, const Config& config) {
  return OptionLister(layer, typical, sensitivity, config).list();
}

// Starts from the layers as they are, and always takes the step that saves the most for its error.
std::vector<size_t> cheapest_options(const std::vector<std::vector<LayerOption>>& layers,
                                     Objective objective, double squared_error) {
  std::vector<size_t> chosen(layers.size());
  Cost total;
  for (const auto& options : layers) total += options[0].cost;
  const auto after = [&](size_t layer, size_t option) {
    const Cost& from = layers[layer][chosen[layer]].cost;
    const Cost& to = layers[layer][option].cost;
    return Cost{total.energy_pj + to.energy_pj - from.energy_pj,
                total.cycles + to.cycles - from.cycles};
  };
  const auto added_error = [&](size_t layer, size_t option) {
    return layers[layer][option].squared_error - layers[layer][chosen[layer]].squared_error;
  };
  while (true) {
    constexpr double kLeastSaving = 1e-5;  // Of the whole; less is the estimate's noise.
    const double now = total.value(objective);
    double best_gain = 0;
    std::pair<size_t, size_t> best;
    for (size_t layer = 0; layer < layers.size(); ++layer) {
      for (size_t option = 0; option < layers[layer].size(); ++option) {
        const double saving = now - after(layer, option).value(objective);
        const double error = added_error(layer, option);
        if (saving <= kLeastSaving * now || error > squared_error) continue;
        const double gain = saving / std::max(error, 1e-30);
        if (gain > best_gain) std::tie(best_gain, best) = std::pair(gain, std::pair(layer, option));
      }
    }
    if (best_gain == 0) return chosen;
    total = after(best.first, best.second);
    squared_error -= added_error(best.first, best.second);
    chosen[best.first] = best.second;
  }
}

}  // namespace bitfold
