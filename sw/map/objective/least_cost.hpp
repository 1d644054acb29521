#pragma once

#include "sw/map/encoding.hpp"
#include "sw/map/map_tile.hpp"
#include "sw/map/objective/tile_costs.hpp"

namespace bitfold {

/// The segments that serve an objective other than `ous` best, of all that are tried. Among those
/// are the ones that objective `ous` would take, and the tile left plain.
std::vector<Segment> map_for_least_cost(const TileWeights& weights, const TileCosts& costs);

}  // namespace bitfold
