#pragma once

#include "bitfold/compiler/network.hpp"
#include "bitfold/simulator/dataset.hpp"
#include "sw/network/signature.hpp"

namespace bitfold {

size_t labels_per_sample(const Dataset& dataset);

/// Throws an InputError unless there are samples, and either no labels or as many for each.
void check_dataset(const Dataset& dataset);

/// Also unless `network` takes such samples, and has a class for every label.
void check_dataset(const Dataset& dataset, const Network& network);
void check_dataset(const Dataset& dataset, const Signature& signature);

}  // namespace bitfold
