#include "bitfold/sw/map/mapper.hpp"
#include "bitfold/sw/map/packing.hpp"

namespace bitfold {

std::vector<Ou> map_dense(const Plane& plane, const Config& config) {
  const RowGroups lanes = in_groups_of(config.arch.ou_width, first_indices(plane.cols));
  std::vector<Ou> ous;
  for (const RowList& band : in_groups_of(config.arch.ou_height, first_indices(plane.rows))) {
    for (const RowList& lane : lanes) ous.push_back(copy_block(plane, band, lane));
  }
  return ous;
}

}  // namespace bitfold
