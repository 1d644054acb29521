#pragma once

#include "bitfold/compiler/model.hpp"
#include "bitfold/compiler/network.hpp"
#include "bitfold/spec/config.hpp"
#include "sw/import/model_parts.hpp"

namespace bitfold {

/// So many of the first samples calibrate.
inline constexpr size_t kCalibrationSamples = 32;

/// Prunes the model and gives it integer weights. Without `calibration`, each layer takes its
/// input's range from each sample at run time. `sample_shape` fills the dimensions that the model
/// leaves open; where it is empty, the calibration samples' shape does.
Network quantize(const Model& model, const Config& config, Samples* calibration,
                 const Shape& sample_shape);

/// The same for what `fix_model` gave for `example`. `samples` has a tensor for each input, or
/// none.
Network quantize_fixed(const ModelParts& model, FixedModel fixed_model, const Config& config,
                       const std::vector<Tensor>& example, const std::vector<Tensor>& samples);

}  // namespace bitfold
