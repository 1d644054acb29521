#include "hw/model/pe_state.hpp"

namespace bitfold::model {

PeState::PeState(const PeSetup& setup)
    : arch(setup.arch),
      timing(setup.timing),
      map(arch),
      index_format(arch),
      devices(setup),
      regions(map.regions()) {
  for (int cu = 0; cu < arch.cus(); ++cu) {
    for (const auto part : {AddressMap::kCells, AddressMap::kRowTable, AddressMap::kOutputTable}) {
      const int region = AddressMap::region_of(cu, part);
      regions[region].set_stuck_cells(devices.stuck_cells(cu, part, map.capacity_bytes(region) * 8),
                                      part == AddressMap::kCells ? arch.cell_bits : 1);
    }
  }
}

}  // namespace bitfold::model
