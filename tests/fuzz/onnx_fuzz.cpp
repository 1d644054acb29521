#include "bitfold/sw/quantize/quantize.hpp"
#include "fuzz_support.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace bitfold;
  static const Config config = load_config("paper", {"sparsity=0.5"});
  return fuzz::allow_refusal([&] {
    const Model model = import_model(fuzz::as_file(data, size));
    const InputSpec spec = model.input_spec();
    const FloatModel float_model(model, {});
    float_model.run(Tensor(spec.type, with_first_axis(1, spec.sample_shape)));
    quantize(model, config, nullptr, {}).serialize();
  });
}
