#include <chrono>

#include "bitfold/simulator.hpp"
#include "common/deferred_signals.hpp"
#include "common/progress.hpp"
#include "common/text.hpp"
#include "hw/spec/config/config_key.hpp"
#include "tools/cli/out_folder.hpp"
#include "tools/cli/publish.hpp"
#include "tools/cli/shared_options.hpp"
#include "tools/cli/trace_flags.hpp"
#include "tools/report/table.hpp"

namespace bitfold::cli {
namespace {

/// On SIGINT or SIGTERM, the program ends only once its worker has closed the trace.
SimulationResult simulate_workload(const Program& program, const Workload& workload,
                                   const SimulationOptions& options) {
  std::optional<DeferredSignals> deferred;
  if (options.trace) deferred.emplace();
  return simulate(program, workload.dataset(), options);
}

ExitStatus run(const Arguments& arguments) {
  const auto level = static_cast<model::Level>(arguments.choice("level", {"tlm", "cycle"}));
  SimulationOptions options{.level = level,
                            .verify = !arguments.has("no-verify"),
                            .jobs = jobs(arguments),
                            .trace = trace_options(arguments),
                            .show_progress = true,
                            .timeline = arguments.has("timeline")};
  for (const std::string& pe : arguments.all("cycle-pe")) {
    options.clocked_pes.push_back(at_place("--cycle-pe", [&] {
      return keys::IntegerRange{0, 1 << 20}.parse(pe);
    }));
  }
  const ConfigChoice choice = config_choice(arguments);
  Workload workload(workload_files(arguments));
  OutputFolder out = out_folder(arguments);
  // Whatever is in the way of an output is refused before any long work.
  const std::vector<std::string> outputs{kFirstOutputFile, kAllOutputsFile, "report.json",
                                         "report.html"};
  for (const std::string& name : outputs) out.stage(name);
  if (options.trace)
    make_way_for_trace("--vcd", options.trace->file, workload.files(), out, outputs);
  const Path timeline = arguments.text("timeline");
  if (options.timeline) make_way_for_trace("--timeline", timeline, workload.files(), out, outputs);
  if (options.trace && options.timeline && same_place(timeline, options.trace->file))
    throw InputError("--timeline: {}: is also the file of --vcd", timeline.string());
  options.out = &out;
  options.model = workload.model();
  const Program program = workload.program(choice, options.jobs);
  warn_about_hardware(program.image.config);

  const auto start = std::chrono::steady_clock::now();
  const SimulationResult result = simulate_workload(program, workload, options);
  const Report& report = result.report;
  if (options.timeline) write_timeline(timeline, result.timeline);
  if (options.trace) keep_trace(options.trace->file);
  const double seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (seconds >= 1) {
    print_note(fmt::format("simulated in {:.1f} s: {}", seconds,
                           with_prefix(report["run"]["macs"].get<double>() / seconds, "MAC/s")));
  }
  return publish_run(program, report, out);
}

const Registration kRun(
    {20, "run", "MODEL|IMAGE", "Simulate samples on the accelerator, compiling first if need be",
     "Every product is checked against an integer reference. A matrix of K x N takes int8 or "
     "uint8\n"
     "inputs of M x K, and gives the exact int32 product.\n\n"
     "  bitfold run lenet5.onnx --input digits.npy --labels classes.npy --out results\n"
     "  bitfold run image --input digits.npy --count 1 --level cycle --vcd trace.vcd --out results",
     input_options(Option::kRequired) +
         Options{out_option("outputs.npy, outputs.npz, report.json and report.html"),
                 {"level", "tlm|cycle",
                  "Annotated time, or every block clocked. The results are equal. Default: tlm."},
                 {"cycle-pe", "N", "Clock this PE, and leave the others at tlm; repeatable.",
                  Option::kRepeatable},
                 {"no-verify", "", "Skip the integer reference and the float model."}} +
         trace_flags() + config_options() + model_options() + Options{jobs_option()},
     run});

}  // namespace
}  // namespace bitfold::cli
