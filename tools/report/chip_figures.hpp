#pragma once

#include "hw/cost/cost_model.hpp"
#include "sw/compiler/place_program.hpp"
#include "tools/report/mesh_pace.hpp"
#include "tools/report/report.hpp"

/// The parts of a report that speak of the whole chip: PEs, host, bus and memory.
namespace bitfold {

Json breakdown_report(const Breakdown& breakdown);

/// What stands under `area`.
Json area_report(const ChipContent& chip, const Config& config);

/// Those figures of a run that the two topologies find in different ways.
struct ChipTime {
  uint64_t operations = 0;  ///< Of the host, or of all vector units.
  uint64_t host_cycles = 0;
  double time_ns = 0;  ///< For all samples; on a mesh, at the pace of the steady state.
  double latency_us = 0;
  Json pipelined_samples_per_s;
  Json pe_utilisation;
  Breakdown system_pj;  ///< All energy but the PEs'.
};

ChipTime bus_chip_time(const Program& program, const ChipContent& chip, const RunTotals& totals);
ChipTime mesh_chip_time(const Program& program, const ChipContent& chip, const RunTotals& totals,
                        const MeshPace& pace);

/// The host's work, and the chip's energy, time and rates, for `run`. `pe_energy` is that of all
/// samples and layers, in which `macs` multiplications were done.
Json chip_report(const Config& config, const ChipContent& chip, const ChipTime& time,
                 uint64_t sample_count, const Breakdown& pe_energy, uint64_t macs);

}  // namespace bitfold
