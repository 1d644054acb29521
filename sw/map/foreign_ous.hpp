#pragma once

#include <string_view>
#include <vector>

#include "hw/spec/ou.hpp"
#include "sw/map/plane.hpp"

namespace bitfold {

/// OUs that were made outside this program, and so may be anything. `message` consists of int64s:
/// their number, and then for each its list of rows, its number of columns, and for each column the
/// lists of its cells and its outputs. A list begins with its length.
///
/// Throws an InputError that names the OU that does not fit `arch`, or else the first cell in
/// which the OUs do not add up to `plane`. Columns are put in the order that the hardware needs.
std::vector<Ou> read_foreign_ous(std::string_view message, const Plane& plane,
                                 const Architecture& arch);

}  // namespace bitfold
