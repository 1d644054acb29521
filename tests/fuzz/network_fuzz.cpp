#include "bitfold/sw/graph/network.hpp"
#include "bitfold/sw/reference/reference_engine.hpp"
#include "fuzz_support.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace bitfold;
  return fuzz::allow_refusal([&] {
    const Network network = Network::deserialize({data, size}, "input");
    const InputSpec spec = network.input_spec();
    ReferenceEngine engine(network.layers());
    network.run(Tensor(spec.type, with_first_axis(1, spec.sample_shape)), engine);
  });
}
