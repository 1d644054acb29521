#include <iostream>

#include "common/progress.hpp"
#include "hw/spec/config/config_key.hpp"
#include "tools/chips/chips.hpp"
#include "tools/cli/out_folder.hpp"
#include "tools/cli/publish.hpp"
#include "tools/cli/shared_options.hpp"
#include "tools/html/page.hpp"

namespace bitfold::cli {
namespace {

YieldRule yield_rule(const Arguments& arguments) {
  constexpr double kDefaultBound = 0.01;
  const auto bound = [&](const std::string& name, double most) -> std::optional<double> {
    if (!arguments.has(name)) return std::nullopt;
    return at_place("--" + name,
                    [&] { return keys::parse_real_between(arguments.text(name), 0, most); });
  };
  YieldRule rule{bound("max-loss", 1), bound("max-error", 1000)};
  const bool labelled = arguments.has("labels");
  if (rule.max_loss && !labelled) throw InputError("--max-loss: accuracy needs --labels");
  if (!rule.max_loss && !rule.max_error)
    (labelled ? rule.max_loss : rule.max_error) = kDefaultBound;
  return rule;
}

ExitStatus chips(const Arguments& arguments) {
  const size_t count = arguments.integer("chips", 1, 100'000).value_or(20);
  const YieldRule rule = yield_rule(arguments);
  const ConfigChoice choice = config_choice(arguments);
  Workload workload(workload_files(arguments));
  OutputFolder out = out_folder(arguments);
  for (const char* name : {"report.json", "results.csv", "report.html"}) out.stage(name);
  const SimulationOptions options{.jobs = jobs(arguments), .model = workload.model()};
  Program program = workload.program(choice, options.jobs);
  warn_about_hardware(program.image.config);
  if (program.image.config.devices.exact())
    print_warning("no device error is on, so all chips are alike; try --set devices.model=wan");

  const Json report = simulate_chips(std::move(program), workload.dataset(), count, rule, options);
  out.write("report.json", json_text(report));
  out.write("results.csv", csv_text(chips_table(report)));
  out.write("report.html", chips_page(report));
  out.commit();
  std::cout << chips_text(report);
  return kDone;
}

const Registration kChips(
    {45, "chips", "MODEL|IMAGE",
     "Run many chips with device errors, for accuracy's spread and yield",
     "Compiles once. Each chip has a seed of its own, counted up from --seed, and so its own "
     "errors.\n\n"
     "  bitfold chips lenet5.onnx --input digits.npy --labels classes.npy --chips 50 \\\n"
     "    --set devices.stuck_on=0.001 --out chips",
     input_options(Option::kRequired) +
         Options{out_option("report.json, results.csv and report.html"),
                 {"chips", "N", "How many chips to simulate. Default: 20."},
                 {"max-loss", "SHARE",
                  "A chip passes if its top-1 is at most this far below the integer reference's. "
                  "Default with --labels: 0.01."},
                 {"max-error", "X",
                  "A chip passes if its relative error is at most this. Default without --labels: "
                  "0.01."}} +
         config_options() + model_options() + Options{jobs_option()},
     chips});

}  // namespace
}  // namespace bitfold::cli
