#include "bitfold/sw/runtime/program.hpp"

#include <tbb/global_control.h>

#include "bitfold/common/error.hpp"
#include "bitfold/sw/emit/compile.hpp"
#include "bitfold/sw/emit/image_files.hpp"
#include "bitfold/sw/quantize/quantize.hpp"

namespace bitfold {
namespace {

size_t pass_size(const Network& network) {
  return network.is_matrix() ? 256 : 1;
}

}  // namespace

size_t Program::samples_per_pass() const {
  return pass_size(network);
}

Program compile_program(const Model& model, const Path& model_path, const Config& config,
                        Samples* calibration, const Shape& sample_shape, int threads) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  const Network network = quantize(model, config, calibration, sample_shape);
  return {
      compile_layers(network.layers(), config, model_path.filename(), pass_size(network), threads),
      network};
}

void save_program(Program& program, const OutputFolder& out) {
  program.image.host_program = program.network.serialize();
  save_image(program.image, out);
  program.image.host_program = {};
}

Program load_program(const Path& image_path) {
  Image image = load_image(image_path);
  const Path file = (is_directory(image_path) ? image_path : image_path.parent_path()) / "host.bin";
  const Network network = Network::deserialize(std::exchange(image.host_program, {}), file);
  const auto same_size = [](const Layer& layer, const LayerImage& mapped) {
    return layer.weights.rows() == mapped.rows && layer.weights.cols == mapped.cols;
  };
  if (!std::ranges::equal(network.layers(), image.layers, same_size)) {
    throw InputError("{}: its layers are not those of the manifest", file.string());
  }
  return {std::move(image), network};
}

}  // namespace bitfold
