#pragma once

#include "sw/map/mapper.hpp"

namespace bitfold {

/// These groups in as few OUs as sums of columns and the merging of part-filled OUs allow.
std::vector<Ou> pack_tightly(const Plane& plane, const RowGroups& groups, const Config& config);

}  // namespace bitfold
