#pragma once

#include <optional>
#include <span>

#include "bitfold/hw/spec/architecture.hpp"
#include "bitfold/hw/spec/bit_array.hpp"
#include "bitfold/hw/spec/ou.hpp"

namespace bitfold {

/// A plane as a CU stores it.
struct PlaneImage {
  uint32_t ou_count = 0;
  BitArray cells;  ///< For each OU a whole slot, row by row.
  BitArray row_table;
  BitArray output_table;
  uint64_t absolute_index_bits = 0;  ///< Both tables, if they had no deltas.

  uint64_t index_bits() const { return row_table.size() + output_table.size(); }
};

/// Throws std::logic_error for an OU that does not fit the architecture.
PlaneImage encode_plane(std::span<const Ou> ous, const Architecture& arch);

/// The OUs again, for a segment of `rows` x `cols`. Nothing if the tables are broken.
std::optional<std::vector<Ou>> decode_plane(const PlaneImage& image, const Architecture& arch,
                                            uint32_t rows, uint32_t cols);

/// The bit address of a cell in PlaneImage::cells.
inline uint64_t slot_cell_address(const Architecture& arch, uint64_t ou, int row, int column) {
  return ((ou * arch.ou_height + row) * arch.ou_width + column) * arch.cell_bits;
}

}  // namespace bitfold
