#include "sw/compiler/typical_inputs.hpp"

#include <algorithm>

#include "common/progress.hpp"
#include "common/random.hpp"
#include "sw/map/objective/row_activity.hpp"
#include "sw/quantize/quantize.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold {

/// Gives every vector of a layer the same chance to be kept (reservoir sampling).
class TypicalInputs::Recorder : public ProductEngine {
 public:
  Recorder(const std::vector<Layer>& layers, uint64_t seed, std::vector<Drawn>& drawn)
      : layers_(layers), reference_(layers), seed_(seed), seen_(layers.size()), drawn_(drawn) {}

  void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) override {
    reference_.multiply(layer, inputs, sums);
    const size_t rows = layers_[layer].weights.rows();
    Drawn& drawn = drawn_[layer];
    drawn.is_signed = inputs.is_signed;
    for (size_t v = 0; v < inputs.count; ++v) {
      const uint64_t seen = ++seen_[layer];
      size_t place = drawn.count;
      if (drawn.count < kTypicalVectors) {
        drawn.values.resize(++drawn.count * rows);
      } else {
        place = Random::keyed({seed_, layer, seen}).next() % seen;
      }
      if (place < drawn.count)
        std::ranges::copy(inputs.values.subspan(v * rows, rows),
                          drawn.values.data() + place * rows);
    }
  }

 private:
  const std::vector<Layer>& layers_;
  ReferenceEngine reference_;
  uint64_t seed_;
  std::vector<uint64_t> seen_;
  std::vector<Drawn>& drawn_;
};

TypicalInputs::TypicalInputs(const Network& network, Samples& calibration, uint64_t seed)
    : layers_(network.layers().size()) {
  // A matrix's sample is a single vector.
  const size_t count =
      std::min(calibration.count(), network.is_matrix() ? kTypicalVectors : kCalibrationSamples);
  Recorder recorder(network.layers(), seed, layers_);
  Progress progress("watching the layers' inputs", count);
  for (size_t sample = 0; sample < count; ++sample) {
    network.run_all(calibration.read_inputs(sample, 1), recorder);
    progress.advance();
  }
}

std::vector<InputVectors> TypicalInputs::views() const {
  std::vector<InputVectors> views(layers_.size());
  std::ranges::transform(layers_, views.begin(), [](const Drawn& drawn) {
    return InputVectors{drawn.values, drawn.count, drawn.is_signed};
  });
  return views;
}

}  // namespace bitfold
