#pragma once

#include "bitfold/hw/spec/config.hpp"
#include "bitfold/sw/map/plane.hpp"

namespace bitfold {

/// Groups of the live rows that need few OUs when zero columns are dropped and equal ones shared:
/// never more than with the rows left in order. A tabu search; a move exchanges two rows.
RowGroups search_row_groups(const Plane& plane, const Config& config);

}  // namespace bitfold
