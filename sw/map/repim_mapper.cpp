#include "bitfold/sw/map/mapper.hpp"
#include "bitfold/sw/map/packing.hpp"
#include "bitfold/sw/map/row_search.hpp"

namespace bitfold {

std::vector<Ou> map_repim(const Plane& plane, const Config& config) {
  Config unshared = config;
  unshared.arch.fanout = 1;
  return pack_groups(plane, search_row_groups(plane, unshared), unshared.arch);
}

}  // namespace bitfold
