#pragma once

#include "bitfold/platform/chip/simulation.hpp"
#include "bitfold/platform/run/run_totals.hpp"
#include "bitfold/platform/run/workload.hpp"

namespace bitfold {

struct RunOptions {
  SimulationOptions simulation;
  bool verify = true;  ///< Check every product against the integer reference.
  int jobs = 1;        ///< Processes to share the samples between; one when tracing.
  Path outputs;        ///< A .npy file to write, or empty.
  bool show_progress = true;
};

/// Programs a simulated chip and runs the workload's samples on it. The simulation runs in child
/// processes, so this can be called any number of times.
RunTotals run_program(const Program& program, const Workload& workload, const RunOptions& options);

/// Whether any mismatch can only be a fault of bitfold itself.
bool must_be_exact(const Config& config);

}  // namespace bitfold
