#include "bitfold/sw/map/column_sums.hpp"
#include "bitfold/sw/map/mapper.hpp"
#include "bitfold/sw/map/row_compression.hpp"
#include "bitfold/sw/map/row_search.hpp"

namespace bitfold {

std::vector<Ou> map_search(const Plane& plane, const Config& config) {
  const Architecture& arch = config.arch;
  const RowGroups groups = search_row_groups(plane, config);
  std::vector<Ou> ous = config.compiler.column_sums ? pack_groups_with_sums(plane, groups, arch)
                                                    : pack_groups(plane, groups, arch);
  merge_part_filled(ous, arch);
  return ous;
}

}  // namespace bitfold
