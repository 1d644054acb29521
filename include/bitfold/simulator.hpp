/// bitfold::simulator: compiles a model, runs it on a whole simulated chip, and gives the outputs
/// and the report as data. docs/api.md shows how to use it.
///
/// Call these functions any number of times, from any number of threads. SystemC builds one design
/// a process, so each simulation runs in forked processes, which have ended when the call returns.
/// For the same reason, the calling program must have no SystemC design of its own.
#pragma once

#include <optional>
#include <vector>

#include <nlohmann/json.hpp>

#include "bitfold/compiler.hpp"
#include "bitfold/model/pe_setup.hpp"
#include "bitfold/simulator/dataset.hpp"
#include "bitfold/simulator/trace_options.hpp"

namespace bitfold {

/// The content of report.json, such as `report["run"]["cycles"]`. docs/reports.md lists the keys.
using Report = nlohmann::ordered_json;

struct SimulationOptions {
  model::Level level = model::Level::kTlm;

  /// Check every product against the integer reference, and count those that differ.
  bool verify = true;

  /// Threads to compile with, and processes to share the samples between. No result depends on it.
  int jobs = 1;

  /// Write a waveform. The samples then run in one process.
  std::optional<TraceOptions> trace;

  /// The model that a Program was compiled from. The report then says how far each output is from
  /// that model's, and with labels has its accuracy too.
  std::optional<Model> model;

  /// Stage outputs.npy and outputs.npz here, instead of keeping the outputs in memory.
  const OutputFolder* out = nullptr;

  /// Show on standard error how far a long simulation has come.
  bool show_progress = false;

  /// If an output is over 10% from the model's, run that once a layer to find `run.error_sources`.
  bool find_error_sources = true;

  /// These PEs are at the cycle level, whatever `level` is.
  std::vector<uint32_t> clocked_pes{};

  /// Give SimulationResult::timeline. The samples then run in one process.
  bool timeline = false;
};

struct SimulationResult {
  Tensor outputs;  ///< The first output; its first axis counts the samples. Empty with `out`.
  Report report;
  NamedTensors named_outputs{};  ///< Every output, as outputs.npz holds them. Empty with `out`.
  std::string timeline{};        ///< What `--timeline` writes, if it was asked for.
};

/// Compiles `model` for `config`, calibrated on the first 32 of `inputs`, and simulates all of
/// them. The first axis of `inputs` counts the samples; `labels` is empty, or has the class of
/// each.
SimulationResult simulate(const Model& model, const Config& config, const Tensor& inputs,
                          const std::vector<int64_t>& labels = {},
                          const SimulationOptions& options = {});

/// The same for a model with any number of inputs.
SimulationResult simulate_inputs(const Model& model, const Config& config,
                                 const NamedTensors& inputs,
                                 const std::vector<int64_t>& labels = {},
                                 const SimulationOptions& options = {});

/// Simulates a model that is compiled already, on the chip of `program.image.config`. To try
/// another ADC, clock or device error without compiling again, change that with `adapt_config`.
SimulationResult simulate(const Program& program, const Dataset& dataset,
                          const SimulationOptions& options = {});

/// The figures that need no simulation: OUs, index bits, area, and the cost of programming.
Report compile_report(const Program& program);

}  // namespace bitfold
