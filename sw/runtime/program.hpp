#pragma once

#include <string>

#include "bitfold/common/output_folder.hpp"
#include "bitfold/sw/emit/image.hpp"
#include "bitfold/sw/graph/network.hpp"
#include "bitfold/sw/import/model.hpp"

namespace bitfold {

/// An image with its host program ready to run.
struct Program {
  Image image;
  Network network;

  /// How many samples go through the layers together. Timing depends on it, so it is fixed: one
  /// for a network, and enough rows of a matrix to fill the PEs' buffers many times.
  size_t samples_per_pass() const;
};

/// The whole compiler. `calibration` and `sample_shape` are those of quantize().
Program compile_program(const Model& model, const Path& model_path, const Config& config,
                        Samples* calibration, const Shape& sample_shape, int threads);

void save_program(Program& program, const OutputFolder& out);
Program load_program(const Path& image_path);

}  // namespace bitfold
