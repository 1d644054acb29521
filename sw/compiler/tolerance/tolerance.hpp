#pragma once

#include "bitfold/compiler/model.hpp"
#include "bitfold/compiler/network.hpp"
#include "bitfold/spec/config.hpp"

namespace bitfold {

/// Like `quantize`, with the settings for each layer that cost least within `tolerance`.
/// docs/accuracy.md gives the method. It says on standard error what error it has reached.
Network quantize_within_tolerance(const Model& model, const Config& config, Samples* calibration,
                                  const Shape& sample_shape);

}  // namespace bitfold
