#pragma once

#include "hw/cost/cost_model.hpp"
#include "hw/spec/mesh_activity.hpp"

/// What a mesh chip has beside its PEs. `chip.memory_bytes` is the SRAM of all clusters.
namespace bitfold {

Breakdown mesh_area_um2(const ChipContent& chip, const Config& config);

/// All but leakage.
Breakdown mesh_energy_pj(const MeshActivity& activity, const ChipContent& chip,
                         const Config& config);

}  // namespace bitfold
