#include <algorithm>
#include <map>

#include "bitfold/sw/map/mapper.hpp"
#include "bitfold/sw/map/packing.hpp"

namespace bitfold {

std::vector<Ou> map_search(const Plane& plane, const Config& config) {
  const Architecture& arch = config.arch;
  std::vector<Ou> ous;
  for (const RowList& rows : in_groups_of(arch.ou_height, live_rows(plane))) {
    std::vector<StoredColumn> stored;
    std::map<decltype(StoredColumn::cells), size_t> latest;
    for (StoredColumn& column : copy_block(plane, rows, first_indices(plane.cols)).columns) {
      if (std::ranges::max(column.cells) == 0) continue;
      const auto twin = latest.find(column.cells);
      if (twin != latest.end() && std::ssize(stored[twin->second].outputs) < arch.fanout) {
        stored[twin->second].outputs.push_back(column.outputs[0]);
      } else {
        latest[column.cells] = stored.size();
        stored.push_back(column);
      }
    }
    std::ranges::stable_partition(stored, [](const auto& c) { return c.outputs.size() > 1; });
    for (size_t i = 0; i < stored.size(); ++i) {
      if (i % arch.ou_width == 0) ous.push_back({rows, {}});
      ous.back().columns.push_back(stored[i]);
    }
  }
  return ous;
}

}  // namespace bitfold
