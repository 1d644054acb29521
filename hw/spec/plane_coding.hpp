#pragma once

#include <optional>
#include <span>

#include "bitfold/spec/architecture.hpp"
#include "bitfold/spec/bit_array.hpp"
#include "bitfold/spec/plane_image.hpp"
#include "hw/spec/ou.hpp"

namespace bitfold {

/// Throws std::logic_error for an OU that does not fit the architecture.
PlaneImage encode_plane(std::span<const Ou> ous, const Architecture& arch);

/// The OUs again, for a segment of `rows` x `cols`. Nothing if the tables are broken.
std::optional<std::vector<Ou>> decode_plane(const PlaneImage& image, const Architecture& arch,
                                            uint32_t rows, uint32_t cols);

/// With `crossbar.flip_columns`, whether the driver complements a column whose cells sum to this.
inline bool is_stored_flipped(int64_t level_sum, const Architecture& arch) {
  return 2 * level_sum > int64_t{arch.ou_height} * arch.max_cell();
}

/// The bit address of a cell in PlaneImage::cells.
inline uint64_t slot_cell_address(const Architecture& arch, uint64_t ou, int row, int column) {
  return ((ou * arch.ou_height + row) * arch.ou_width + column) * arch.cell_bits;
}

}  // namespace bitfold
