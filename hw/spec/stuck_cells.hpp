#pragma once

#include <span>
#include <vector>

#include "bitfold/spec/address_map.hpp"
#include "bitfold/spec/devices.hpp"

/// Which cells are stuck. The model fixes them, and the compiler may know them, as it would from
/// testing the chip.
namespace bitfold {

struct StuckCell {
  uint32_t address;  ///< Of its lowest bit.
  bool on;
};

/// What everything random in PE `pe` of a chip follows from.
uint64_t pe_seed(int64_t chip_seed, uint32_t pe);

/// Those of the first `cells` cells of one part of a CU that `seed` makes stuck, ascending.
std::vector<StuckCell> draw_stuck_cells(const Devices& devices, uint64_t seed, int cu,
                                        AddressMap::CuRegion part, uint64_t cells, int cell_bits);

/// Throws an InputError, which holds only the cause, if a PE has no such cell. The reference column
/// of lane n is column `crossbar.cols` + n.
void check_listed_fault(const ListedFault& fault, const Architecture& arch, const Devices& devices);

/// The stuck cells of one weight crossbar: those drawn, and those listed, which win.
struct CrossbarFaults {
  CrossbarFaults(const Architecture& arch, const Devices& devices, uint64_t seed,
                 std::span<const ListedFault> listed, int cu);

  std::vector<StuckCell> weights;  ///< Ascending.
  /// Those of the reference columns, whose address is word line x lanes + lane. Ascending.
  std::vector<StuckCell> references;
};

}  // namespace bitfold
