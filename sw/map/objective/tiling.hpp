#pragma once

#include "sw/map/tile.hpp"

namespace bitfold {

/// The tiles that are estimated to serve the objective best. They can differ from those of
/// `cut_into_tiles` in their rows. `typical` holds some input vectors of the layer, or none.
std::vector<Tile> choose_tiles(const WeightMatrix& weights, const InputVectors& typical,
                               const Config& config);

}  // namespace bitfold
