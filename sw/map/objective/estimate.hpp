#pragma once

#include "sw/map/encoding.hpp"
#include "sw/map/objective/tile_costs.hpp"

namespace bitfold {

struct CodeEstimate {
  WeightCode code;
  Cost cost;
};

/// What the tile would cost in this code, from a first draft of about `most_rows` of its rows.
Cost estimate_tile_cost(const TileWeights& weights, const WeightCode& code, const TileCosts& costs,
                        int most_rows);

/// Of the codes that the configured encoding allows, the one that is estimated to serve the
/// objective best.
CodeEstimate estimate_best_code(const TileWeights& weights, const TileCosts& costs);

/// What one input vector of a layer will cost once it is mapped, from a few rows of a few tiles.
/// The cycles are the sum over all segments. `typical` holds some of its input vectors, or none.
Cost estimate_layer_cost(const WeightMatrix& weights, const InputVectors& typical,
                         const Config& config);

}  // namespace bitfold
