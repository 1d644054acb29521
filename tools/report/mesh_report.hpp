#pragma once

#include "tools/report/mesh_pace.hpp"
#include "tools/report/report.hpp"

namespace bitfold {

/// What stands under `mesh` once a program is compiled.
Json mesh_report(const Program& program);

/// Adds what was simulated to `mesh` and `run`.
void add_mesh_run(const Program& program, const RunTotals& totals, const MeshPace& pace,
                  Json& report);

}  // namespace bitfold
