#pragma once

#include <cstdint>
#include <vector>

#include "bitfold/hw/spec/config.hpp"
#include "bitfold/sw/layer/layer.hpp"

namespace bitfold {

/// The rows and columns of a layer's matrix that are mapped together. An OU's indices count
/// into these lists.
struct Tile {
  std::vector<uint32_t> rows;
  std::vector<uint32_t> cols;

  bool operator==(const Tile&) const = default;
};

/// Tiles that fit a crossbar and hold each non-zero weight once. Small groups share a tile.
std::vector<Tile> cut_into_tiles(const WeightMatrix& weights, const Config& config);

/// The tile's weights, row by row.
std::vector<int8_t> weights_of(const Tile& tile, const WeightMatrix& weights);

}  // namespace bitfold
