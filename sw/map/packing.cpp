#include "bitfold/sw/map/packing.hpp"

namespace bitfold {

Ou copy_block(const Plane& plane, std::span<const uint16_t> rows, std::span<const uint16_t> cols) {
  Ou ou{{rows.begin(), rows.end()}, std::vector<StoredColumn>(cols.size())};
  for (size_t i = 0; i < cols.size(); ++i) {
    StoredColumn& column = ou.columns[i];
    column.outputs.push_back(cols[i]);
    column.cells.resize(rows.size());
    for (size_t row = 0; row < rows.size(); ++row) column.cells[row] = plane.at(rows[row], cols[i]);
  }
  return ou;
}

}  // namespace bitfold
