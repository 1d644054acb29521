#include "bitfold/sw/map/mapper.hpp"
#include "bitfold/sw/map/packing.hpp"
#include "bitfold/sw/map/row_search.hpp"

namespace bitfold {

std::vector<Ou> map_hoon(const Plane& plane, const Config& config) {
  // Columns that leave zero rows are rows that leave zero columns, in the transposed plane.
  Config turned = config;
  std::swap(turned.arch.ou_height, turned.arch.ou_width);
  turned.arch.fanout = 1;
  return pack_strips(plane, search_row_groups(transposed(plane), turned), config.arch.ou_height);
}

}  // namespace bitfold
