#include <iostream>

#include "common/text.hpp"
#include "platform/rtl/rtl_design.hpp"
#include "tools/cli/cosim_shared.hpp"
#include "tools/cli/out_folder.hpp"
#include "tools/cli/publish.hpp"
#include "tools/cli/rtl_options.hpp"
#include "tools/cli/shared_options.hpp"
#include "tools/report/input_list.hpp"

namespace bitfold::cli {
namespace {

ExitStatus cosimulate_model(const Arguments& arguments) {
  const ConfigChoice choice = config_choice(arguments);
  const cosim::Cosim cosim(cosim_options(arguments));
  Workload workload(workload_files(arguments));
  OutputFolder out = out_folder(arguments);
  const Program program = workload.program(choice, jobs(arguments));
  warn_about_hardware(program.image.config);
  const Architecture& arch = program.image.config.arch;
  const std::vector<uint32_t> pes = chosen_pes(program.image, pe_numbers(arguments));

  const std::array outputs{out.stage(kFirstOutputFile), out.stage(kAllOutputsFile)};
  const Dataset& dataset = workload.dataset();
  stage_input_list(dataset, out);
  std::optional<RunTotals> totals;
  const cosim::Findings findings =
      cosim.run(program.image, out.stage(kWaveformName), [&](const ChipOptions& chip) {
        const OutputStore store(program.network, dataset, &out);
        totals = run_program(program, dataset,
                             {.chip = chip, .outputs = &store, .model = workload.model()});
        store.finish();
      });
  const bool diverged = findings.divergence.found;
  const bool by_cycle = cosim.options().check.compare == CompareMode::kCycle;
  Json report =
      diverged ? report_head("cosim")
               : run_report(program, dataset, by_cycle ? model::Level::kCycle : model::Level::kTlm,
                            totals.value());
  report["command"] = "cosim";
  report["cosim"] = cosim_report(cosim, arch, findings, &program.image);
  report["cosim"]["rtl_pes"] = pes;
  if (diverged) {
    for (const Path& file : outputs) std::filesystem::remove(file);
    out.write("report.json", json_text(report));
    out.commit();
    std::cout << describe(findings.divergence, &program.image) << changed_files_line(cosim, arch)
              << "  waveform  " << printable((out.path() / kWaveformName).string()) << "\n";
    return kCheckFailed;
  }
  uint64_t cycles = 0;
  for (const uint32_t pe : pes) cycles += totals->pe_busy_cycles[pe];
  report["cosim"]["compared_cycles"] = cycles;
  const ExitStatus status = publish_run(program, report, out);
  std::cout << fmt::format("\nNo divergence in {} cycles of {} RTL PE{}\n", cycles, pes.size(),
                           pes.size() == 1 ? "" : "s")
            << job_cycles_line(findings.cycles) << changed_files_line(cosim, arch);
  return status;
}

Options options_for_models() {
  return input_options(Option::kOptional) +
         Options{{"pe", "N",
                  "Make this PE RTL, and leave the others at tlm; repeatable. Default: all.",
                  Option::kRepeatable}} +
         model_options();
}

Options options_for_programs() {
  return {{"random", "N", "Without a model: run the directed corners, then N random programs."},
          {"replay", "FILE", "Without a model: run a case that --random wrote."},
          {"bus", "apb|axi4-lite", "The bus that test programs use. Default: apb."},
          {"shrink", "RUNS",
           "How many runs may go into shortening a program that fails. Default: 1000, or 0 for "
           "--replay."}};
}

void refuse_any(const Arguments& arguments, const Options& options, const char* cause) {
  for (const Option& option : options) {
    if (arguments.has(option.name)) throw InputError("--{} {}", option.name, cause);
  }
}

ExitStatus cosimulate(const Arguments& arguments) {
  if (arguments.has("random") || arguments.has("replay")) {
    if (!arguments.operand().empty()) {
      throw InputError("unexpected argument '{}': --random and --replay need no model",
                       arguments.operand());
    }
    refuse_any(arguments, options_for_models(),
               "needs a model, but --random and --replay take none");
    if (arguments.has("replay")) {
      refuse_any(arguments, config_options() + Options{{"random"}},
                 "cannot go with --replay: the case holds its own architecture and program");
    }
    return cosimulate_programs(arguments);
  }
  const char* forms =
      "usage: bitfold cosim MODEL|IMAGE --input FILE --out DIR [options], or bitfold cosim "
      "--random N [options]";
  if (arguments.operand().empty()) throw InputError("MODEL|IMAGE is missing; {}", forms);
  for (const char* flag : {"input", "out"}) {
    if (!arguments.has(flag)) throw InputError("--{} is missing; {}", flag, forms);
  }
  refuse_any(arguments, options_for_programs(),
             "is for --random and --replay, which take no model");
  return cosimulate_model(arguments);
}

const Registration kCosim(
    {60, "cosim", "[MODEL|IMAGE]", "Run RTL beside the model, and find where it differs",
     "The traffic is that of test programs (--random), or of a model with its --input. The first\n"
     "difference is reported with a waveform of both sides, and the exit status is 1. Needs\n"
     "verilator and g++.\n\n"
     "  bitfold cosim --random 200 --rtl my_blocks --out results\n"
     "  bitfold cosim --random 200 --rtl my_pe --compare transaction --out results\n"
     "  bitfold cosim --replay results/failure.case --rtl my_pe\n"
     "  bitfold cosim lenet5.onnx --input digits.npy --count 1 --pe 0 --out results",
     Options{{"out", "DIR",
              "Folder for report.json, and outputs.npy or divergence.vcd and failure.case. Earlier "
              "results are cleared; your files stay. A model needs it."},
             {"rtl", "DIR",
              "Your own PE or blocks: each file replaces the built-in one of its name."}} +
         compare_options() +
         Options{{"pins-only", "", "Compare cycles just on the bus and the interrupt."},
                 {"cache", "DIR",
                  "Where builds are kept. Default: $BITFOLD_CACHE, or ~/.cache/bitfold."},
                 {"quick-build", "",
                  "Build the RTL unoptimised, and without line and toggle coverage; for small "
                  "sizes."}} +
         options_for_programs() + options_for_models() + config_options() + Options{jobs_option()},
     cosimulate});

}  // namespace
}  // namespace bitfold::cli
