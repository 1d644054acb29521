#pragma once

#include <cstdint>
#include <vector>

#include <boost/container/small_vector.hpp>

namespace bitfold {

/// One column of cells, whose sum goes to 1 to `fanout` output columns of the tile.
struct StoredColumn {  // NOLINT(bugprone-exception-escape): small_vector moves without allocating
  boost::container::small_vector<uint8_t, 16> cells;  ///< One for each row of the OU.
  boost::container::small_vector<uint16_t, 4> outputs;

  bool operator==(const StoredColumn&) const = default;
};

/// The one form that every mapper produces: 1 to `ou.height` rows of a tile, and 1 to `ou.width`
/// stored columns. With a fan-out of 2, the pairs come first.
///
/// Any other order is correct, but the index tables are smallest when rows, outputs and the
/// columns' first outputs ascend, and when OUs with the same rows follow one another.
struct Ou {
  std::vector<uint16_t> rows;
  std::vector<StoredColumn> columns;

  bool operator==(const Ou&) const = default;
};

}  // namespace bitfold
