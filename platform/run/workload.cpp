#include "bitfold/platform/run/workload.hpp"

#include "bitfold/common/error.hpp"
#include "bitfold/common/progress.hpp"
#include "bitfold/platform/run/synthetic_samples.hpp"
#include "bitfold/sw/emit/image_files.hpp"
#include "bitfold/sw/emit/placement.hpp"
#include "bitfold/sw/quantize/quantize.hpp"

namespace bitfold {

Config ConfigChoice::resolve() const {
  std::vector<Setting> settings = architecture;
  settings.insert(settings.end(), overrides.begin(), overrides.end());
  return resolve_config(settings);
}

Workload::Workload(WorkloadFiles files) : files_(std::move(files)) {
  if (names_an_image(files_.model)) {
    if (!files_.calibration.empty() || files_.import.input_shape) {
      throw InputError(
          "{}: an image's ranges and shapes are fixed; --calibrate and --input-shape belong to "
          "compile",
          files_.model.string());
    }
    loaded_ = load_program(files_.model);
  } else {
    model_ = import_model(files_.model, files_.import);
  }
  const InputSpec spec = model_ ? model_->input_spec() : loaded_->network.input_spec();
  if (!files_.input.empty()) samples_ = open_samples(files_.input, spec, files_.pictures);
  if (!files_.calibration.empty())
    calibration_ = open_samples(files_.calibration, spec, files_.pictures);
  if (samples_ && files_.count > samples_->count()) {
    print_note(fmt::format("{} has only {} samples", files_.input.string(), samples_->count()));
  }
  if (files_.labels.empty()) return;
  if (!samples_) throw InputError("{}: labels need --input", files_.labels.string());
  labels_ = read_labels(files_.labels);
  if (labels_.size() != samples_->count()) {
    throw InputError("{}: {} labels, but {} has {} samples", files_.labels.string(), labels_.size(),
                     files_.input.string(), samples_->count());
  }
}

void Workload::use_synthetic_samples(size_t count, const Config& config) {
  const InputSpec spec = model_ ? model_->input_spec() : loaded_->network.input_spec();
  if (spec.any_rank || std::ranges::count(spec.sample_shape, -1) > 0) {
    throw InputError("{}: the input's shape is open; give --input or --input-shape",
                     files_.model.string());
  }
  samples_ = synthetic_samples(spec, count, config);
  synthetic_ = true;
}

size_t Workload::count() const {
  return std::min(files_.count.value_or(SIZE_MAX), samples_->count());
}

Program Workload::program(const ConfigChoice& choice, int threads) {
  if (loaded_) {
    Program program{std::move(loaded_->image), loaded_->network};
    program.image.config =
        adapt_config(program.image.config, choice.architecture, choice.overrides);
    require_chip_holds(program.image);
    check_labels_against(program.network);
    return program;
  }
  Samples* calibration = calibration_ ? calibration_.get() : samples_.get();
  Program program = compile_program(*model_, files_.model, choice.resolve(), calibration,
                                    samples_ ? samples_->sample_shape() : Shape{}, threads);
  check_labels_against(program.network);
  if (program.network.is_calibrated() && !calibration_ &&
      !std::exchange(calibration_noted_, true)) {
    print_note(fmt::format("calibrated on the first {} samples of {}; --calibrate names others",
                           std::min(kCalibrationSamples, samples_->count()),
                           synthetic_ ? "the synthetic input" : files_.input.string()));
  }
  return program;
}

void Workload::check_labels_against(const Network& network) const {
  const auto classes = static_cast<int64_t>(element_count(network.output_sample_shape()));
  for (size_t i = 0; i < labels_.size(); ++i) {
    if (labels_[i] < 0 || labels_[i] >= classes) {
      throw InputError("{}: label {}: class {} is outside the model's {} outputs",
                       files_.labels.string(), i, labels_[i], classes);
    }
  }
}

std::optional<FloatModel> Workload::float_model() const {
  if (!model_ || model_->is_matrix()) return std::nullopt;
  return FloatModel(*model_, samples_->sample_shape());
}

}  // namespace bitfold
