#include <iostream>

#include "bitfold/common/error.hpp"
#include "bitfold/simulator.hpp"
#include "common/data_folder.hpp"
#include "common/output_record.hpp"
#include "common/settings.hpp"
#include "platform/trace/save_file.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/shared_options.hpp"
#include "tools/report/summary.hpp"
#include "tools/report/table.hpp"

namespace bitfold::cli {
namespace {

constexpr const char* kDataset = "/usr/share/datasets/fashion-mnist";

/// The paper's design beside preset `balanced`, each on a mesh of the same area.
std::string designs_side_by_side(WorkloadFiles files, int threads) {
  struct Design {
    const char* title;
    const char* preset;
    const char* setting;
  };
  constexpr std::array kDesigns{Design{"the paper's design", "paper", "mapper=paper"},
                                Design{"balanced", "balanced", "tolerance=0"},
                                Design{"balanced --tolerance 0.05", "balanced", "tolerance=0.05"}};
  constexpr size_t kMostPictures = 100;  // A mesh takes longer to simulate.
  files.count = std::min(files.count.value_or(kMostPictures), kMostPictures);
  files.pictures.scale = 1.0 / 255;
  Workload workload(files);
  Table table{{fmt::format("{} pictures, mesh of 4 mm2", workload.dataset().count()), "PEs",
               "energy a sample", "samples/s", "float error", "top-1"}};
  for (const Design& design : kDesigns) {
    ConfigChoice choice{architecture_settings(design.preset)};
    for (const char* text : {design.setting, "chip.topology=mesh", "chip.area_mm2=4"})
      choice.overrides.push_back(parse_assignment(text));
    const Json report = simulate(workload.program(choice, threads), workload.dataset(),
                                 {.model = workload.model(), .find_error_sources = false})
                            .report;
    const Json& run = report["run"];
    table.push_back({design.title, report["mapping"]["pes"].dump(),
                     energy_text(run["total_energy_per_sample_pj"]),
                     figure_text(run["samples_per_s"]), error_text(run["float_error"]),
                     percent_text(run["top1"])});
  }
  return aligned_text(table);
}

ExitStatus demo(const Arguments& arguments) {
  const Path images = Path(kDataset) / "t10k-images-idx3-ubyte.gz";
  const Path labels = Path(kDataset) / "t10k-labels-idx1-ubyte.gz";
  if (!exists(images))
    throw InputError("{}: missing; install the package dataset-fashion-mnist", images.string());
  const Path out = arguments.text("out", "bitfold-demo");
  const Path trace = out / "lenet5.vcd";
  const Path model = data_folder("example") / "lenet5.onnx";
  const ExitStatus status =
      run_command_line({"run", model, "--input", images, "--labels", labels, "--count",
                        arguments.text("count", "1000"), "--vcd", trace, "--out", out});
  // The user did not choose these names, so a later command may clear them like the other results.
  const Path save_file = save_file_of(trace);
  std::vector<std::string> names{trace.filename()};
  if (is_own_save_file(save_file)) names.push_back(save_file.filename());
  add_to_record(out, names);
  const auto count = arguments.integer("count", 1, INT64_MAX);
  std::cout << "\n"
            << designs_side_by_side({model, images, labels, images, count}, jobs(arguments));
  std::cout << fmt::format("\nWaveform: gtkwave {} {}\nReport:   {}\n", trace.string(),
                           save_file.string(), (out / "report.html").string());
  return status;
}

const Registration kDemo(
    {0,
     "demo",
     "",
     "Classify Fashion-MNIST pictures with the example LeNet-5",
     "It is 'bitfold run' on the example network and the pictures of Debian's "
     "dataset-fashion-mnist. It then sets the paper's design beside preset balanced.",
     {{"out", "DIR", "Folder for the results and the waveform. Default: bitfold-demo."},
      {"count", "N", "How many pictures. Default: 1000."}},
     demo});

}  // namespace
}  // namespace bitfold::cli
