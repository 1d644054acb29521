#pragma once

#include <memory>

#include "bitfold/compiler/samples.hpp"
#include "bitfold/spec/config.hpp"

namespace bitfold {

/// Uniform random samples from `config.seed`: floats in [0, 1), integers over the whole of their
/// byte, and for a matrix signed values of `inputs.bits`.
std::unique_ptr<Samples> synthetic_samples(const std::vector<InputSpec>& specs, size_t count,
                                           const Config& config);

}  // namespace bitfold
