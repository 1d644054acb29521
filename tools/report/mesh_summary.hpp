#pragma once

#include "tools/report/report.hpp"
#include "tools/report/table.hpp"

/// The lines of a summary that only a mesh has.
namespace bitfold {

std::vector<std::string> mesh_fact(const Json& mesh);

/// Cycles, bottleneck, the PEs' time, and energy.
void add_mesh_run_facts(const Json& run, Table& facts);

}  // namespace bitfold
