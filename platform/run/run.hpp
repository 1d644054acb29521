#pragma once

#include "bitfold/compiler.hpp"
#include "bitfold/simulator/dataset.hpp"
#include "platform/chip/simulation.hpp"
#include "platform/run/output_store.hpp"
#include "platform/run/run_totals.hpp"

namespace bitfold {

struct RunOptions {
  ChipOptions chip;
  bool verify = true;  ///< Check every product against the integer reference.
  int jobs = 1;        ///< Processes to share the samples between; one when tracing.
  const OutputStore* outputs = nullptr;  ///< Null if nobody wants them.
  std::optional<Model> model;            ///< As it was given, to compare the outputs with.
  bool show_progress = true;
};

/// Programs a simulated chip and runs the dataset on it. The simulation runs in child
/// processes, so this can be called any number of times.
RunTotals run_program(const Program& program, const Dataset& dataset, const RunOptions& options);

/// Whether any mismatch can only be a fault of bitfold itself.
bool must_be_exact(const Config& config);

}  // namespace bitfold
