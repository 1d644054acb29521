#pragma once

#include <optional>

#include "bitfold/compiler/layer.hpp"
#include "sw/map/objective/cost.hpp"

namespace bitfold {

inline constexpr int kFewestChosenBits = 2;
inline constexpr double kProbeSparsity = 0.7;

/// What one layer adds to the squared relative error of the network's outputs at one setting.
struct ProbedError {
  double setting;
  double squared_error;
};

/// Nothing where that setting of the layer is not to be chosen.
struct Sensitivity {
  std::optional<ProbedError> weights;
  std::optional<ProbedError> inputs;
  std::optional<ProbedError> pruning;  ///< At kProbeSparsity.
};

struct LayerOption {
  int weight_bits;
  int input_bits;
  double sparsity;
  Cost cost;             ///< For one sample.
  double squared_error;  ///< Beyond that of the layer as it is.
};

/// What `layer` would cost, and add to the error, with fewer bits or more zeros. The first option
/// is the layer as it is. `typical` holds some of its input vectors.
std::vector<LayerOption> options_of_layer(const Layer& layer, const InputVectors& typical,
                                          const Sensitivity& sensitivity, const Config& config);

/// For each layer, the option that serves the objective best while the errors add up to at most
/// `squared_error`.
std::vector<size_t> cheapest_options(const std::vector<std::vector<LayerOption>>& layers,
                                     Objective objective, double squared_error);

}  // namespace bitfold
