#pragma once

#include <string_view>
#include <vector>

#include "bitfold/spec/config.hpp"
#include "bitfold/spec/counters.hpp"

/// Counts times the technology's figures. docs/cost-model.md gives every formula.
namespace bitfold {

struct Share {
  std::string_view component;
  double amount;
  double assumed = 0;  ///< The part of `amount` that rests on assumed figures.
};
using Breakdown = std::vector<Share>;

double total_of(const Breakdown& breakdown);
double assumed_part_of(const Breakdown& breakdown);

/// What a mapping has programmed into one CU.
struct CuContent {
  uint64_t weight_cells = 0;
  uint64_t index_cells = 0;
};

/// What a chip holds, as far as its area and its programming depend on it.
struct ChipContent {
  uint64_t pes = 0;            ///< Idle ones included.
  std::vector<CuContent> cus;  ///< Of the PEs that hold anything.
  uint64_t memory_bytes = 0;   ///< What the host needs beside the PEs' own buffers.
};

/// The input and output buffers of one PE.
double pe_buffer_bytes(const Architecture& arch);

/// Of all PEs of the chip. Their index crossbars are as large as the fullest.
Breakdown area_um2(const ChipContent& chip, const Config& config);

/// Of the rest of the chip: host, bus and memory, or the parts of a mesh.
Breakdown system_area_um2(const ChipContent& chip, const Config& config);

double chip_area_um2(const ChipContent& chip, const Config& config);

/// `tile_index_reads` counts bits of the host's row and column lists.
uint64_t index_bit_reads(const Counters& counters, uint64_t tile_index_reads,
                         const Architecture& arch);

/// What the PEs spend on the counted events. `cell_current` is LayerActivity's.
Breakdown energy_pj(const Counters& counters, uint64_t tile_index_reads, const Config& config,
                    uint64_t cell_current = 0);

/// What happened outside the PEs during a run.
struct SystemActivity {
  uint64_t bus_bytes = 0;
  uint64_t host_operations = 0;
  double time_ns = 0;
};

double bus_energy_pj(uint64_t bytes, const Config& config);

/// Of all the chip's area.
Share leakage_pj(double time_ns, const ChipContent& chip, const Config& config);

/// All other energy of a bus chip: host, bus, memory, and the leakage of all its area.
Breakdown system_energy_pj(const SystemActivity& activity, const ChipContent& chip,
                           const Config& config);

struct ProgrammingCost {
  uint64_t cells = 0;
  double energy_pj = 0;
  double write_ns = 0;  ///< Of the fullest CU; all are written at once.
};

ProgrammingCost programming_cost(const ChipContent& chip, const Config& config);

}  // namespace bitfold
