#include <algorithm>

#include <tbb/task_arena.h>

#include "bitfold/common/error.hpp"
#include "bitfold/compiler.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "sw/compiler/place_program.hpp"
#include "sw/compiler/tolerance/tolerance.hpp"
#include "sw/compiler/typical_inputs.hpp"
#include "sw/emit/compile.hpp"
#include "sw/emit/image_checks.hpp"
#include "sw/emit/image_files.hpp"
#include "sw/layer/layer_checks.hpp"
#include "sw/quantize/quantize.hpp"
#include "sw/schedule/schedule_checks.hpp"

namespace bitfold {
namespace {

size_t pass_size(const Network& network) {
  return network.is_matrix() ? 256 : 1;
}

/// Not tbb::global_control, which would also limit the caller's other threads.
tbb::task_arena arena_of(int threads) {
  if (threads < 1) throw InputError("threads: {} is not 1 or more", threads);
  return {std::min(threads, tbb::this_task_arena::max_concurrency())};
}

}  // namespace

size_t Program::samples_per_pass() const {
  return pass_size(network);
}

Program compile_program(const Model& model, const Path& model_path, const Config& config,
                        Samples* calibration, const Shape& sample_shape, int threads) {
  check_config(config);
  return arena_of(threads).execute([&]() -> Program {
    const Network network = (config.compiler.tolerance > 0 ? quantize_within_tolerance : quantize)(
        model, config, calibration, sample_shape);
    std::optional<TypicalInputs> typical;
    if (calibration != nullptr && config.arch.skip_zeros &&
        config.compiler.objective != Objective::kOus) {
      typical.emplace(network, *calibration, config.seed);
    }
    const bool places_later = placement_follows_hardware(config);
    Program program{build_image(network.layers(), places_later ? least_chip(config) : config,
                                model_path.filename(), pass_size(network),
                                typical ? typical->views() : std::vector<InputVectors>()),
                    network};
    if (places_later) place_program(program, config, calibration);
    return program;
  });
}

Image compile_layers(const std::vector<Layer>& layers, const Config& config,
                     const std::string& source, size_t samples_per_pass, int threads) {
  check_config(config);
  at_place(source, [&] {
    if (placement_follows_hardware(config))
      throw InputError("a mesh and chip.area_mm2 need a whole model; use compile_program");
    std::vector<std::string> names;
    for (const Layer& layer : layers) {
      if (layer.weight_bits < 0 || layer.weight_bits > config.arch.weight_bits) {
        throw InputError("layer '{}': {} bits do not fit weights.bits = {}", layer.name,
                         layer.weight_bits, config.arch.weight_bits);
      }
      check_weights(layer, mapping_config(layer, config).arch.weight_bits);
      check_sums_fit(layer);
      names.push_back(layer.name);
    }
    require_rules_match(config, names);
  });
  return arena_of(threads).execute(
      [&] { return build_image(layers, config, source, samples_per_pass); });
}

void save_program(Program& program, const OutputFolder& out) {
  check_image(program.image);
  check_same_layers(program.image, program.network.layers(), program.image.source);
  program.image.host_program = program.network.serialize();
  save_image(program.image, out);
  program.image.host_program = {};
}

Program load_program(const Path& image_path) {
  Image image = load_image(image_path);
  const Path file = (is_directory(image_path) ? image_path : image_path.parent_path()) / "host.bin";
  const Network network = Network::deserialize(std::exchange(image.host_program, {}), file);
  check_same_layers(image, network.layers(), file.string());
  check_schedule(image, network);
  return {std::move(image), network};
}

}  // namespace bitfold
