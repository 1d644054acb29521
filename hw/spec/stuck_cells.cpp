#include "hw/spec/stuck_cells.hpp"

#include <algorithm>
#include <cmath>

#include "bitfold/common/error.hpp"
#include "common/random.hpp"
#include "hw/spec/cell_figures.hpp"

namespace bitfold {
namespace {

constexpr uint64_t kStuckStream = 1;
constexpr uint64_t kReferencePart = AddressMap::kRegionsPerCu;

std::vector<StuckCell> draw_part(double off, double on, Random random, uint64_t cells,
                                 int cell_bits) {
  const double share = on + off;
  std::vector<StuckCell> stuck;
  if (share <= 0) return stuck;
  // The gaps between faults are geometric, so the cost follows the faults and not the cells.
  const auto gap = [&] {
    return share < 1 ? std::floor(std::log1p(-random.unit()) / std::log1p(-share)) : 0;
  };
  double cell = gap();
  while (cell < static_cast<double>(cells)) {
    stuck.push_back({static_cast<uint32_t>(cell) * cell_bits, random.unit() * share < on});
    cell += 1 + gap();
  }
  return stuck;
}

Random stream_of(uint64_t seed, int cu, uint64_t part) {
  return Random::keyed({seed, kStuckStream, static_cast<uint64_t>(cu), part});
}

/// Where both have a cell, `cells` wins.
void add_drawn(std::vector<StuckCell>& cells, const std::vector<StuckCell>& drawn) {
  cells.insert(cells.end(), drawn.begin(), drawn.end());
  if (cells.size() == drawn.size()) return;
  std::ranges::stable_sort(cells, {}, &StuckCell::address);
  const auto same = [](StuckCell a, StuckCell b) { return a.address == b.address; };
  cells.erase(std::unique(cells.begin(), cells.end(), same), cells.end());
}

}  // namespace

uint64_t pe_seed(int64_t chip_seed, uint32_t pe) {
  return Random::keyed({static_cast<uint64_t>(chip_seed), pe}).next();
}

std::vector<StuckCell> draw_stuck_cells(const Devices& devices, uint64_t seed, int cu,
                                        AddressMap::CuRegion part, uint64_t cells, int cell_bits) {
  const bool weights = part == AddressMap::kCells;
  return draw_part(weights ? devices.stuck_off : devices.index_stuck_off,
                   weights ? devices.stuck_on : devices.index_stuck_on, stream_of(seed, cu, part),
                   cells, cell_bits);
}

void check_listed_fault(const ListedFault& fault, const Architecture& arch,
                        const Devices& devices) {
  const auto require_below = [](const char* what, uint32_t number, uint32_t count) {
    if (number >= count)
      throw InputError("there is no {} {}: they run from 0 to {}", what, number, count - 1);
  };
  require_below("CU", fault.cu, arch.cus());
  require_below("row", fault.row, arch.crossbar_rows);
  require_below("column", fault.column,
                arch.crossbar_cols + (devices.compensate ? arch.lanes() : 0));
}

CrossbarFaults::CrossbarFaults(const Architecture& arch, const Devices& devices, uint64_t seed,
                               std::span<const ListedFault> listed, int cu) {
  const uint32_t cols = arch.crossbar_cols;
  for (const ListedFault& fault : listed) {
    if (fault.cu != static_cast<uint32_t>(cu)) continue;
    if (fault.column < cols) {
      weights.push_back({(fault.row * cols + fault.column) * arch.cell_bits, fault.on});
    } else {
      references.push_back({fault.row * arch.lanes() + fault.column - cols, fault.on});
    }
  }
  // The flip flags behind the cells are latches, and do not fail.
  add_drawn(weights, draw_stuck_cells(devices, seed, cu, AddressMap::kCells,
                                      crossbar_bits(arch) / arch.cell_bits, arch.cell_bits));
  add_drawn(references,
            draw_part(devices.stuck_off, devices.stuck_on, stream_of(seed, cu, kReferencePart),
                      reference_cells(arch, devices), 1));
}

}  // namespace bitfold
