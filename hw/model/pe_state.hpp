#pragma once

#include <vector>

#include "bitfold/spec/address_map.hpp"
#include "bitfold/spec/counters.hpp"
#include "hw/model/device_model.hpp"
#include "hw/model/storage.hpp"
#include "hw/spec/index_format.hpp"
#include "hw/spec/plane_tables.hpp"

namespace bitfold::model {

/// All that a PE knows: its sizes, what was written over the bus, and what it has counted.
struct PeState {
  explicit PeState(const PeSetup& setup);

  const Storage& of_cu(int cu, AddressMap::CuRegion part) const {
    return regions[AddressMap::region_of(cu, part)];
  }

  /// Whether a stored column holds the complement of its cells.
  bool flipped(int cu, SlotPosition slot, int column) const {
    return arch.flip_columns &&
           of_cu(cu, AddressMap::kCells).bits(flip_flag_address(arch, slot, column), 1) != 0;
  }

  /// What the index tables of a CU say about its plane of `segment`.
  PlaneTables tables_of(const SegmentEntry& segment, int cu) const {
    return decode_tables(arch, of_cu(cu, AddressMap::kRowTable).bytes(),
                         of_cu(cu, AddressMap::kOutputTable).bytes(), segment.planes[cu],
                         segment.rows, segment.cols);
  }

  /// The first `bytes` of half `half` of the input or the output buffer, to work on in place.
  std::span<uint8_t> buffer(AddressMap::Region region, uint32_t half, uint64_t bytes) {
    return regions[region].front(half * map.job_bytes(region) + bytes).last(bytes);
  }

  void clear_counters() {
    counters = {};
    cell_current = 0;
  }

  const Architecture arch;
  const PeTiming timing;
  const AddressMap map;
  const IndexFormat index_format;
  const DeviceModel devices;
  std::vector<Storage> regions;  ///< As AddressMap numbers them.
  Counters counters;
  uint64_t cell_current = 0;  ///< Drawn by all activations, if `devices.measures_current()`.
};

/// The registers and the segment entry, as they were when START was written.
struct Job {
  SegmentEntry segment;
  uint32_t segment_number = 0;
  uint32_t vectors = 0;
  uint32_t tag = 0;
  Direction direction = Direction::kHorizontal;
  bool inner_loop = false;
  bool skip_zeros = false;
  bool signed_inputs = false;
  uint32_t buffer = 0;  ///< Which half of the input and output buffers, if there are two.

  bool operator==(const Job&) const = default;
};

}  // namespace bitfold::model
