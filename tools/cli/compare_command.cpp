#include "bitfold/common/error.hpp"
#include "tools/cli/out_folder.hpp"
#include "tools/cli/publish.hpp"
#include "tools/cli/shared_options.hpp"
#include "tools/compare/comparison.hpp"

namespace bitfold::cli {
namespace {

ExitStatus compare(const Arguments& arguments) {
  const ConfigChoice choice = config_choice(arguments);
  const Config config = choice.resolve();
  const auto mapper = std::ranges::find(choice.overrides, "mapper", &Setting::key);
  if (mapper != choice.overrides.end())
    throw InputError("{}: compare runs every mapper", mapper->place);
  warn_about_clock({&config});
  Workload workload(workload_files(arguments));
  if (workload.is_image())
    throw InputError("{}: an image has one mapping; compare takes a model", arguments.operand());
  if (!arguments.has("input")) {
    workload.use_synthetic_samples(workload.files().count.value_or(workload.is_matrix() ? 32 : 1),
                                   config);
  }
  OutputFolder out = out_folder(arguments);
  return publish_comparison(compare_schemes(workload, choice, jobs(arguments)), out);
}

const Registration kCompare(
    {40, "compare", "MODEL", "Run every mapper and preset on one network, side by side",
     "Gives energy, time and area for each scheme as published, and again with the inner loop and\n"
     "zero skipping, which are open to all. Then come the steps from dense to the preset bitfold.\n"
     "--set and --sparsity apply to every scheme; --arch adds one of your own. Without --input,\n"
     "the samples are synthetic. --area gives each scheme as many PEs as fit.\n\n"
     "  bitfold compare lenet5.onnx --sparsity 0.5 --out comparison",
     Options{out_option("report.json, results.csv and report.html")} +
         input_options(Option::kOptional) + config_options() + model_options() +
         Options{jobs_option()},
     compare});

}  // namespace
}  // namespace bitfold::cli
