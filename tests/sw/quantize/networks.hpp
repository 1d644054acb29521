#pragma once

#include "sw/data/relative_error.hpp"
#include "sw/quantize/quantize.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold::test {

inline Network network_of(const Model& model, const std::vector<std::string>& settings = {},
                          Samples* calibration = nullptr) {
  return quantize(model, load_config("paper", settings), calibration, {});
}

/// Through the stored form, as a compiled image runs.
inline Tensor run_network(const Network& network, const Tensor& samples) {
  const Network stored = Network::deserialize(network.serialize(), "stored");
  ReferenceEngine engine(stored.layers());
  return stored.run(samples, engine);
}

inline double relative_error(const Tensor& actual, const Tensor& expected) {
  return squared_error(actual, expected).relative();
}

}  // namespace bitfold::test
