#pragma once

#include "sw/map/encoding.hpp"
#include "sw/map/mapper.hpp"

namespace bitfold {

/// Two's complement, the split, and the few sign masks that leave these weights the emptiest
/// planes.
std::vector<WeightCode> shortlisted_codes(const TileWeights& weights, const Architecture& arch);

/// The code that is estimated to need the fewest OUs, among the split and every sign mask.
WeightCode cheapest_code(const TileWeights& weights, const Architecture& arch);

/// The configured encoding's code under objective `ous`.
WeightCode code_for_fewest_ous(const TileWeights& weights, const Mapper& mapper,
                               const Config& config);

}  // namespace bitfold
