#pragma once

#include "bitfold/compiler/network.hpp"
#include "sw/import/model_parts.hpp"

namespace bitfold {

/// On the PEs, for one sample.
double macs_of(const Layer& layer);
double macs_of(const Network& network);

/// How many samples `errors_of_single_layers` can take within about so many MACs; at least one.
size_t affordable_samples(const Network& network, double macs);

/// For each layer of `network`, the relative error of each output on `samples` when that layer
/// alone is pruned and quantised, and all the rest is the float model. `network` was made from
/// `fixed`.
std::vector<std::vector<double>> errors_of_single_layers(FixedGraph fixed, const Network& network,
                                                         const std::vector<Tensor>& samples,
                                                         int threads);

}  // namespace bitfold
