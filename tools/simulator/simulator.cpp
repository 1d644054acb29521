#include "bitfold/simulator.hpp"

#include "platform/run/dataset.hpp"
#include "platform/run/fit_to_chip.hpp"
#include "platform/run/run.hpp"
#include "sw/emit/image_checks.hpp"
#include "sw/emit/placement.hpp"
#include "sw/schedule/schedule_checks.hpp"
#include "tools/report/fidelity_report.hpp"
#include "tools/report/input_list.hpp"
#include "tools/report/report.hpp"
#include "tools/report/timeline.hpp"

namespace bitfold {
namespace {

void check_jobs(int jobs) {
  if (jobs < 1) throw InputError("jobs: {} is not 1 or more", jobs);
}

void check_program(const Program& program) {
  const Image& image = program.image;
  check_image(image);
  check_same_layers(image, program.network.layers(), image.source);
  check_schedule(image, program.network);
  require_chip_holds(image);
  if (image.config.technology == Technology{}) {
    throw InputError("{}: its configuration has no technology; start from load_config",
                     image.source);
  }
}

}  // namespace

SimulationResult simulate(const Model& model, const Config& config, const Tensor& inputs,
                          const std::vector<int64_t>& labels, const SimulationOptions& options) {
  return simulate_inputs(model, config, {{model.input_spec().name, inputs}}, labels, options);
}

SimulationResult simulate_inputs(const Model& model, const Config& config,
                                 const NamedTensors& inputs, const std::vector<int64_t>& labels,
                                 const SimulationOptions& options) {
  check_jobs(options.jobs);
  const Dataset dataset{inputs_of(inputs, model.input_specs()), labels};
  check_dataset(dataset);
  SimulationOptions with_model = options;
  with_model.model = model;
  return simulate(
      compile_program(model, model.source(), config, dataset.samples.get(), {}, options.jobs),
      dataset, with_model);
}

SimulationResult simulate(const Program& program, const Dataset& dataset,
                          const SimulationOptions& options) {
  check_jobs(options.jobs);
  check_program(program);
  check_dataset(dataset, program.network);
  const std::optional<Program> fitted = fit_to_chip(program, dataset, options.jobs);
  const Program& running = fitted ? *fitted : program;
  const OutputStore outputs(running.network, dataset, options.out);
  if (options.out != nullptr) stage_input_list(dataset, *options.out);
  const RunTotals totals = run_program(
      running, dataset,
      {.chip = {options.level, options.trace, {}, options.clocked_pes, options.timeline},
       .verify = options.verify,
       .jobs = options.jobs,
       .outputs = &outputs,
       .model = options.model,
       .show_progress = options.show_progress});
  Json report = run_report(running, dataset, options.level, totals);
  if (options.model && options.find_error_sources)
    add_error_sources(*options.model, running, dataset, totals, options.jobs, report);
  StoredOutputs stored = outputs.finish();
  return {std::move(stored.first), std::move(report), std::move(stored.named),
          options.timeline ? timeline_text(running, totals.spans) : ""};
}

Report compile_report(const Program& program) {
  check_program(program);
  return program_report(program);
}

}  // namespace bitfold
