#pragma once

#include "bitfold/compiler/network.hpp"

namespace bitfold {

/// Some of the input vectors that each layer of a network gets from the calibration samples, drawn
/// at random.
class TypicalInputs {
 public:
  TypicalInputs(const Network& network, Samples& calibration, uint64_t seed);

  /// For each layer. They point into this object.
  std::vector<InputVectors> views() const;

 private:
  struct Drawn {
    std::vector<uint8_t> values;
    size_t count = 0;
    bool is_signed = false;
  };
  class Recorder;

  std::vector<Drawn> layers_;
};

}  // namespace bitfold
