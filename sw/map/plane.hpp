#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace bitfold {

/// The cells of a tile that one CU holds.
struct Plane {
  int rows = 0;
  int cols = 0;
  std::vector<uint8_t> cells;  ///< Row by row.

  const uint8_t* row(size_t index) const { return cells.data() + index * cols; }
  uint8_t at(size_t row_index, size_t col) const { return row(row_index)[col]; }
};

using RowList = std::vector<uint16_t>;

/// Rows that are activated together, at most `ou.height` to a group.
using RowGroups = std::vector<RowList>;

Plane transposed(const Plane& plane);

/// 0 to `count` - 1.
RowList first_indices(int count);

/// The rows that are not all zero.
RowList live_rows(const Plane& plane);

/// Consecutive pieces of `size`; the last may be shorter.
RowGroups in_groups_of(int size, std::span<const uint16_t> rows);

}  // namespace bitfold
