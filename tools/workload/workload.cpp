#include "tools/workload/workload.hpp"

#include <algorithm>
#include <utility>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "platform/run/dataset.hpp"
#include "platform/run/fit_to_chip.hpp"
#include "platform/run/scoring.hpp"
#include "sw/compiler/place_program.hpp"
#include "sw/data/labels/class_folders.hpp"
#include "sw/data/labels/labels.hpp"
#include "sw/data/pictures/picture_folder.hpp"
#include "sw/emit/image_files.hpp"
#include "sw/emit/placement.hpp"
#include "sw/faults/fault_map.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/quantize/quantize.hpp"
#include "tools/workload/synthetic_samples.hpp"

namespace bitfold {

void WorkloadFiles::resolve_label_folders() {
  if (labels.native() != kLabelsFromFolders) return;
  std::error_code ignored;
  if (input.empty() || is_regular_file(input, ignored)) {
    throw InputError("labels from 'folders' need an input that is a folder of pictures{}",
                     input.empty() ? "" : ", not " + input.string());
  }
  labels = input;
}

Config ConfigChoice::resolve() const {
  std::vector<Setting> settings = architecture;
  settings.insert(settings.end(), overrides.begin(), overrides.end());
  return resolve_config(settings);
}

Workload::Workload(WorkloadFiles files)
    : files_(std::move(files)),
      dataset_{.limit = files_.count, .source = files_.input, .labels_source = files_.labels} {
  if (names_an_image(files_.model)) {
    if (!files_.calibration.empty() || files_.import.input_shape ||
        !files_.import.outputs.empty()) {
      throw InputError(
          "{}: an image's ranges and shapes are fixed; --calibrate, --input-shape and --output "
          "belong to compile",
          files_.model.string());
    }
    const LongStep step("loading the image");
    loaded_ = load_program(files_.model);
  } else {
    model_ = import_model(files_.model, files_.import);
  }
  const std::vector<InputSpec> specs = input_specs();
  if (!files_.input.empty()) dataset_.samples = open_inputs(files_.input, specs, files_.pictures);
  if (!files_.calibration.empty())
    calibration_ = open_inputs(files_.calibration, specs, files_.pictures);
  if (dataset_.samples && files_.count > dataset_.samples->count()) {
    print_note(
        fmt::format("{} has only {} samples", files_.input.string(), dataset_.samples->count()));
  }
  if (!files_.labels.empty()) {
    open_labels();
  } else if (const auto doubt =
                 dataset_.samples ? doubt_about_order(dataset_.samples->files()) : std::nullopt) {
    print_warning(fmt::format("{}: the order of the pictures is ambiguous: {}",
                              files_.input.string(), *doubt));
  }
}

void Workload::open_labels() {
  const std::string name = files_.labels.string();
  if (!dataset_.samples) throw InputError("{}: labels need --input", name);
  if (std::error_code ignored;
      is_directory(files_.labels, ignored) && equivalent(files_.labels, files_.input, ignored)) {
    FolderClasses classes =
        at_place(name, [&] { return classes_of_folders(dataset_.samples->files()); });
    dataset_.labels = std::move(classes.labels);
    named_classes_ = classes.names.size();
  } else {
    dataset_.labels = read_labels_or_sequences(
        files_.labels, *dataset_.samples,
        [&](size_t length) { return takes_sequence(signature(), length); });
  }
  if (dataset_.labels.empty()) throw InputError("{}: holds no labels", name);
  check_dataset(dataset_);
  if (labels_per_sample(dataset_) > 1) check_dataset(dataset_, signature());
}

std::vector<InputSpec> Workload::input_specs() const {
  return model_ ? model_->input_specs() : loaded_->network.input_specs();
}

const Signature& Workload::signature() {
  if (loaded_) return loaded_->network.parts().signature;
  if (signature_) return *signature_;
  const ModelParts& model = model_->parts();
  return signature_.emplace(at_place(model.source.string(), [&] {
    if (model.matrix) return matrix_signature(*model.matrix);
    return fix_model(model, example_sample(model, dataset_.samples.get(), {})).signature;
  }));
}

void Workload::check_against(const Network& network) {
  if (!dataset_.samples) return;
  const size_t folders = std::exchange(named_classes_, 0);
  const auto classes = [&] { return find_scoring(network.parts().signature, 1).classes(); };
  if (const size_t outputs =
          folders > 0 ? at_place(files_.input.string(), classes).value_or(folders) : 0;
      folders != outputs) {
    print_warning(fmt::format(
        "{}: has {} class folders, but the model has {} outputs, so the classes may be numbered "
        "wrongly; name each folder by its class number",
        files_.input.string(), folders, outputs));
  }
  check_dataset(dataset_, network);
}

void Workload::use_synthetic_samples(size_t count, const Config& config) {
  const std::vector<InputSpec> specs = input_specs();
  for (const InputSpec& spec : specs) {
    if (!spec.any_rank && std::ranges::count(spec.sample_shape, -1) == 0) continue;
    throw InputError("{}: the input's shape is open; give --input or --input-shape",
                     files_.model.string());
  }
  dataset_.samples = synthetic_samples(specs, count, config);
  dataset_.synthetic = true;
}

Dataset Workload::calibration_samples() const {
  return calibration_ ? Dataset{.samples = calibration_, .source = files_.calibration} : dataset_;
}

Program Workload::program(const ConfigChoice& choice, int threads) {
  if (loaded_) {
    Program program{std::move(loaded_->image), loaded_->network};
    program.image.config =
        adapt_config(program.image.config, choice.architecture, choice.overrides);
    check_fault_map(program.image.config);
    require_chip_holds(program.image);
    check_against(program.network);
    return program;
  }
  check_fault_map(choice.resolve());
  Program program =
      compile_program(*model_, files_.model, choice.resolve(), calibration(),
                      dataset_.samples ? dataset_.samples->sample_shape() : Shape{}, threads);
  check_against(program.network);
  if (calibration() != nullptr) calibrate_adc_range(program, calibration_samples(), threads);
  if (program.network.is_calibrated() && !calibration_ &&
      !std::exchange(calibration_noted_, true)) {
    print_note(fmt::format("calibrated on the first {} samples of {}; --calibrate names others",
                           std::min(kCalibrationSamples, dataset_.samples->count()),
                           dataset_.synthetic ? "the synthetic input" : files_.input.string()));
  }
  return program;
}

Program Workload::unplaced_program(const Config& config, int threads) {
  Config least = least_chip(config);
  least.arch.adc_range = 0;  // It is calibrated for each configuration.
  return program({settings_of(least, "the configuration")}, threads);
}

void Workload::place(Program& program, const Config& config) const {
  place_program(program, config, calibration());
}

}  // namespace bitfold
