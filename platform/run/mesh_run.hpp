#pragma once

#include "platform/run/run.hpp"

namespace bitfold {

/// A run with fewer passes cannot show the steady state. Its passes are then sent round again in a
/// second simulation, which only measures the pace.
inline constexpr uint64_t kSteadyPasses = 6;

/// run_program on a mesh. The samples share one pipeline, and so one process.
RunTotals run_on_mesh(const Program& program, const Dataset& dataset, const RunOptions& options);

}  // namespace bitfold
