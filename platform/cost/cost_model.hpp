#pragma once

#include <string_view>
#include <vector>

#include "bitfold/hw/spec/counters.hpp"
#include "bitfold/sw/emit/image.hpp"

/// Counts times the technology's figures. docs/cost-model.md gives every formula.
namespace bitfold {

struct Share {
  std::string_view component;
  double amount;
};
using Breakdown = std::vector<Share>;

double total_of(const Breakdown& breakdown);

/// `tile_index_reads` counts bits of the host's row and column lists.
Breakdown energy_pj(const Counters& counters, uint64_t tile_index_reads, const Config& config);

/// Of all PEs of the chip. Their index crossbars are as large as the image's fullest.
Breakdown area_um2(const Image& image);

uint64_t chip_pes(const Image& image);

struct ProgrammingCost {
  uint64_t cells = 0;
  double energy_pj = 0;
  double write_ns = 0;  ///< Of the fullest CU; all are written at once.
};

ProgrammingCost programming_cost(const Image& image);

}  // namespace bitfold
