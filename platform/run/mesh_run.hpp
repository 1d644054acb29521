#pragma once

#include "platform/run/run.hpp"

namespace bitfold {

/// run_program on a mesh. The samples share one pipeline, and so one process.
RunTotals run_on_mesh(const Program& program, const Dataset& dataset, const RunOptions& options);

}  // namespace bitfold
