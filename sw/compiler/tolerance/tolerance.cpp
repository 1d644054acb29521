#include "sw/compiler/tolerance/tolerance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <tbb/parallel_for.h>

#include "common/progress.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "sw/compiler/tolerance/layer_options.hpp"
#include "sw/compiler/tolerance/trials.hpp"
#include "sw/compiler/typical_inputs.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/quantize/error_sources.hpp"

namespace bitfold {
namespace {

/// Rules, and the error that they give on the judged samples.
struct Outcome {
  LayerRules rules;
  double error = 0;
};

LayerRule rule_for(const Layer& layer, const char* key, const auto& value) {
  return {glob_for(layer.name), key, fmt::format("{}", value), "--tolerance"};
}

class ToleranceSearch {
 public:
  ToleranceSearch(const Model& model, const Config& config, Samples& calibration)
      : config_(config),
        chosen_by_user_(config),
        tolerance_(config.compiler.tolerance),
        calibration_(calibration),
        trials_(model, config, calibration),
        network_(trials_.quantize_with({})),
        whole_{{}, trials_.error_of(network_)} {
    // A rule for every layer, like the key itself, only sets the most bits.
    std::erase_if(chosen_by_user_.compiler.layers,
                  [](const LayerRule& rule) { return rule.glob == "*"; });
  }

  Outcome run() {
    if (whole_.error > tolerance_) move_layers_to_host();
    if (whole_.error > tolerance_ || network_.layers().empty()) return whole_;
    measure_sensitivities();
    list_options();
    return spend_error();
  }

  size_t judged_samples() const { return trials_.judged_samples(); }

 private:
  bool may_choose(const Layer& layer, const char* key) const {
    return !has_own_setting(chosen_by_user_, layer.name, key);
  }

  /// The cost model prices a MAC on the host below one on a PE, so the cheapest network would leave
  /// the accelerator empty. The host therefore gets only the few layers that break the tolerance.
  void move_layers_to_host() {
    constexpr double kMostHostShare = 0.5;
    constexpr size_t kMostMoves = 8;
    constexpr double kLeastGain = 0.8;
    const std::vector<Layer> layers = network_.layers();
    const std::vector<double> errors = trials_.squared_errors_of_layers(network_);
    std::vector<size_t> order(layers.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](size_t layer) { return errors[layer]; });
    order.resize(std::min(order.size(), kMostMoves));
    double room = kMostHostShare * macs_of(network_);
    for (const size_t layer : order) {
      if (macs_of(layers[layer]) > room || !may_choose(layers[layer], "place")) continue;
      Outcome moved = whole_;
      moved.rules.push_back(rule_for(layers[layer], "place", "host"));
      const Network network = trials_.quantize_with(moved.rules);
      moved.error = trials_.error_of(network);
      if (moved.error > std::max(tolerance_, kLeastGain * whole_.error)) return;
      room -= macs_of(layers[layer]);
      whole_ = std::move(moved);
      network_ = network;
      if (whole_.error <= tolerance_) return;
    }
  }

  /// Gives every layer its `setting` of `key`, unless that is 0, and measures each alone.
  void probe(const char* key, std::optional<ProbedError> Sensitivity::*field,
             const std::function<double(const Layer&)>& setting) {
    const std::vector<Layer>& layers = network_.layers();
    const auto is_probed = [&](const Layer& layer) {
      return may_choose(layer, key) && setting(layer) > 0;
    };
    if (std::ranges::none_of(layers, is_probed)) return;
    LayerRules rules = whole_.rules;
    for (const Layer& layer : layers) {
      if (is_probed(layer)) rules.push_back(rule_for(layer, key, setting(layer)));
    }
    const std::vector<double> errors =
        trials_.squared_errors_of_layers(trials_.quantize_with(rules));
    // A few samples can miss a layer's effect, as they do where the output is a class.
    const double mean = std::accumulate(errors.begin(), errors.end(), 0.0) / errors.size();
    const double least = std::max(0.01 * mean, 1e-8);
    for (size_t l = 0; l < layers.size(); ++l) {
      if (!is_probed(layers[l])) continue;
      sensitivities_[l].*field = {setting(layers[l]),
                                  std::max({errors[l] - own_errors_[l], errors[l] / 4, least})};
    }
  }

  /// The probes are mild, so that the layers' errors still add up.
  void measure_sensitivities() {
    const size_t count = network_.layers().size();
    sensitivities_.resize(count);
    own_errors_ = whole_.error > tolerance_ / 4 ? trials_.squared_errors_of_layers(network_)
                                                : std::vector<double>(count);
    const auto fewer = [](int bits, int most) {
      return bits > kFewestChosenBits ? std::min(bits - 1, most) : 0;
    };
    probe("weights.bits", &Sensitivity::weights,
          [&](const Layer& layer) { return fewer(layer.weight_bits, 5); });
    // Without zero skipping, fewer input bits save nothing.
    probe("inputs.bits", &Sensitivity::inputs, [&](const Layer& layer) {
      return config_.arch.skip_zeros ? fewer(layer.input_bits, 6) : 0;
    });
    probe("sparsity", &Sensitivity::pruning, [&](const Layer& layer) {
      const bool is_pruned = config_for_layer(config_, layer.name).compiler.sparsity > 0;
      return is_pruned || layer.weight_bits < 2 ? 0 : kProbeSparsity;
    });
  }

  void list_options() {
    const std::vector<Layer>& layers = network_.layers();
    const TypicalInputs typical(network_, calibration_, config_.seed);
    const std::vector<InputVectors> vectors = typical.views();
    options_.resize(layers.size());
    Progress progress("pricing the layers' options", layers.size());
    tbb::parallel_for(size_t{0}, layers.size(), [&](size_t l) {
      options_[l] = options_of_layer(layers[l], vectors[l], sensitivities_[l], config_);
      progress.advance();
    });
  }

  LayerRules rules_of(const std::vector<size_t>& chosen) const {
    LayerRules rules = whole_.rules;
    for (size_t l = 0; l < chosen.size(); ++l) {
      const Layer& layer = network_.layers()[l];
      const LayerOption& option = options_[l][chosen[l]];
      if (option.weight_bits < layer.weight_bits)
        rules.push_back(rule_for(layer, "weights.bits", option.weight_bits));
      if (option.input_bits < layer.input_bits)
        rules.push_back(rule_for(layer, "inputs.bits", option.input_bits));
      if (option.sparsity > 0) rules.push_back(rule_for(layer, "sparsity", option.sparsity));
    }
    return rules;
  }

  /// The probes only foretell the error, so each trial corrects how much of it may be spent.
  Outcome spend_error() const {
    constexpr double kAim = 0.98;
    constexpr double kNearEnough = 0.96;
    constexpr double kLargeMacs = 5e8;
    constexpr int kMostTrials = 10;
    const int enough = macs_of(network_) > kLargeMacs ? 3 : 6;
    const auto beyond_whole = [&](double error) {
      return std::max(error * error - whole_.error * whole_.error, 1e-3 * tolerance_ * tolerance_);
    };
    Outcome best = whole_;
    double met = 0;
    double missed = INFINITY;
    double allowance = beyond_whole(kAim * tolerance_);
    for (int trial = 0; trial < (met > 0 ? enough : kMostTrials); ++trial) {
      const LongStep step(fmt::format("trial {} for the tolerance", trial + 1));
      Outcome outcome{rules_of(cheapest_options(options_, config_.compiler.objective, allowance))};
      outcome.error = outcome.rules == best.rules
                          ? best.error
                          : trials_.error_of(trials_.quantize_with(outcome.rules));
      (outcome.error <= tolerance_ ? met : missed) = allowance;
      allowance *=
          std::clamp(beyond_whole(kAim * tolerance_) / beyond_whole(outcome.error), 0.1, 4.0);
      if (allowance <= met || allowance >= missed) allowance = std::sqrt(met * missed);
      if (outcome.error > tolerance_) continue;
      best = std::move(outcome);
      if (best.error >= kNearEnough * tolerance_) break;
    }
    return best;
  }

  const Config& config_;
  Config chosen_by_user_;
  double tolerance_;
  Samples& calibration_;
  Trials trials_;
  Network network_;                 // With all the bits that it may have.
  Outcome whole_;                   // Of that network.
  std::vector<double> own_errors_;  // Of its layers, squared.
  std::vector<Sensitivity> sensitivities_;
  std::vector<std::vector<LayerOption>> options_;
};

}  // namespace

Network quantize_within_tolerance(const Model& model, const Config& config, Samples* calibration,
                                  const Shape& sample_shape) {
  const std::string source = model.source().string();
  if (model.is_matrix())
    throw InputError("{}: a matrix is used as it is, so a tolerance has nothing to choose", source);
  if (calibration == nullptr)
    throw InputError("{}: a tolerance needs samples to judge on; give --calibrate", source);
  ToleranceSearch search(model, config, *calibration);
  const Outcome outcome = search.run();
  // With all the samples, the rules give the same network whoever uses them again.
  NetworkParts parts =
      quantize(model, with_rules(config, outcome.rules), calibration, sample_shape).parts();
  std::ranges::transform(outcome.rules, std::back_inserter(parts.chosen_settings), rule_text);
  parts.held_back_error = outcome.error;
  if (outcome.error > config.compiler.tolerance) {
    print_warning(fmt::format(
        "the tolerance of {} cannot be met; the nearest is an error of {:.3g} on {} held-back "
        "samples, with all the bits that the chip has",
        config.compiler.tolerance, outcome.error, search.judged_samples()));
  }
  return Network::assemble(std::move(parts));
}

}  // namespace bitfold
