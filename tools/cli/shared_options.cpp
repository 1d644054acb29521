#include "tools/cli/shared_options.hpp"

#include <sstream>

#include <sched.h>

#include "bitfold/common/error.hpp"
#include "common/settings.hpp"
#include "common/text.hpp"
#include "hw/spec/config/layer_rules.hpp"

namespace bitfold::cli {
namespace {

Shape parse_shape(const std::string& text) {
  std::string spaced = text;
  std::ranges::replace_if(
      spaced, [](char c) { return c == ',' || c == 'x' || c == '[' || c == ']'; }, ' ');
  std::istringstream numbers(spaced);
  Shape shape;
  for (int64_t size = 0; numbers >> size;) shape.push_back(size);
  if (!numbers.eof() || shape.empty() || std::ranges::min(shape) < 1) {
    throw InputError("--input-shape: '{}' is not a list of sizes such as 3,224,224", text);
  }
  return shape;
}

}  // namespace

Option out_option(const std::string& contents) {
  return {"out", "DIR",
          "Folder for " + contents + ". Earlier results are cleared; your files stay.",
          Option::kRequired};
}

Options config_options() {
  return {{"arch", "NAME|FILE",
           "A YAML file, or a preset: " + join(preset_names()) +
               ". Default: paper, or an image's own."},
          {"set", "KEY=VALUE", "Change one key; repeatable. 'bitfold config' lists the keys.",
           Option::kRepeatable},
          {"layer", "GLOB:KEY=VALUE",
           "Set weights.bits, inputs.bits, sparsity, mapper or place for the layers whose names "
           "match; repeatable.",
           Option::kRepeatable},
          {"mapper", "NAME", "One of " + join(mapper_names()) + ". Default: the preset's."},
          {"sparsity", "0..1", "Share of the weights to prune, smallest first. Default: 0."},
          {"tolerance", "X",
           "Choose each layer's bits, sparsity and place, for the least cost with an error against "
           "the float model of at most X, such as 0.1."},
          {"effort", "MOVES|max", "Moves that a search tries on each plane."},
          {"area", "MM2",
           "Give the chip as many PEs as fit this area. "
           "It is a mesh, unless you set chip.topology."},
          {"seed", "N", "Seed of the search and of device errors. Default: 0."}};
}

ConfigChoice config_choice(const Arguments& arguments) {
  ConfigChoice choice;
  if (arguments.has("arch")) choice.architecture = architecture_settings(arguments.text("arch"));
  if (arguments.has("area")) {
    const std::string place = "--area " + arguments.text("area");
    if (!(at_place(place, [&] { return parse_real(arguments.text("area")); }) > 0))
      throw InputError("{}: an area is above 0", place);
    choice.overrides = {{"chip.topology", {"mesh"}, kImpliedByArea},
                        {"chip.area_mm2", {arguments.text("area")}, place}};
  }
  for (const std::string& text : arguments.all("set"))
    choice.overrides.push_back(parse_assignment(text));
  for (const std::string& text : arguments.all("layer"))
    choice.overrides.push_back(parse_layer_assignment(text));
  // As in a file, single figures win over a whole technology table.
  std::stable_partition(choice.overrides.begin(), choice.overrides.end(),
                        [](const Setting& s) { return s.key == "technology"; });
  for (const char* key : {"mapper", "sparsity", "tolerance", "effort", "seed"}) {
    if (arguments.has(key))
      choice.overrides.push_back(
          {key, {arguments.text(key)}, fmt::format("--{} {}", key, arguments.text(key))});
  }
  return choice;
}

Option jobs_option() {
  return {"jobs", "N", "Cores to use; the results do not depend on it. Default: all."};
}

int jobs(const Arguments& arguments) {
  cpu_set_t cores;
  const int available = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
  return static_cast<int>(arguments.integer("jobs", 1, 1024).value_or(available));
}

Options input_options(Option::Use input) {
  return {{"input", "FILE",
           "Samples: .npy, .npz, .csv, IDX or an ONNX tensor (.pb); or a picture or a folder of "
           "them (JPEG, PNG, BMP, WebP, TIFF). For several inputs, .npz with an array for each.",
           input},
          {"labels", "FILE|folders",
           "The true class of each sample, as numbers or one-hot rows in .txt, .csv or any form of "
           "--input; or 'folders', to take each picture's class from its folder."},
          {"count", "N", "Run the first N samples only."}};
}

Options model_options() {
  return {{"calibrate", "FILE",
           "Samples that set the ranges of the activations. Default: the first of the input."},
          {"input-shape", "D,D,...", "Sizes for the dimensions that the model leaves open."},
          {"output", "NAME", "Compute only this output of the model; repeatable. Default: all.",
           Option::kRepeatable},
          {"scale", "X",
           "A value becomes (value * scale - mean) / deviation. Default: 1/255 for the bytes of "
           "pictures "
           "and IDX files that go to a float model, else 1."},
          {"mean", "X[,X,X]", "For all channels, or for each."},
          {"deviation", "X[,X,X]", "For all channels, or for each."},
          {"resize", "PIXELS",
           "Scale a picture's shorter side to this, then cut out the centre. Default: stretch it "
           "to the model's size."},
          {"channel-order", "rgb|bgr", "The order that the model expects. Default: rgb."}};
}

WorkloadFiles workload_files(const Arguments& arguments) {
  WorkloadFiles files{arguments.operand(), arguments.text("input"), arguments.text("labels"),
                      arguments.text("calibrate"), arguments.integer("count", 1, INT64_MAX)};
  files.resolve_label_folders();
  if (arguments.has("input-shape"))
    files.import.input_shape = parse_shape(arguments.text("input-shape"));
  files.import.outputs = arguments.all("output");
  const std::vector<double> scale = arguments.reals("scale");
  if (scale.size() > 1)
    throw InputError("--scale: '{}' is not one number; write a decimal point",
                     arguments.text("scale"));
  if (!scale.empty()) files.pictures.scale = scale.front();
  files.pictures.mean = arguments.reals("mean");
  files.pictures.deviation = arguments.reals("deviation");
  files.pictures.resize = static_cast<int>(arguments.integer("resize", 1, 1 << 14).value_or(0));
  files.pictures.channel_order =
      static_cast<ChannelOrder>(arguments.choice("channel-order", {"rgb", "bgr"}));
  return files;
}

}  // namespace bitfold::cli
