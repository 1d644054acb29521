#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "bitfold/compiler/layer.hpp"
#include "bitfold/spec/config.hpp"

namespace bitfold {

/// Rows or columns of a layer.
using Indices = std::vector<uint32_t>;
using CutRows = std::function<std::vector<Indices>(const Indices&)>;

/// Tiles that fit a crossbar and hold each non-zero weight once. Small groups share a tile.
/// `cut_rows` divides a run of rows among tiles; by default they fill one tile after another.
std::vector<Tile> cut_into_tiles(const WeightMatrix& weights, const Config& config,
                                 const CutRows& cut_rows = {});

/// Consecutive pieces of `length`; the last may be shorter.
std::vector<Indices> cut(const Indices& indices, size_t length);

/// Whether the indices are consecutive, so that the first alone describes them.
bool is_run(const std::vector<uint32_t>& indices);

/// The tile's weights, row by row.
std::vector<int8_t> weights_of(const Tile& tile, const WeightMatrix& weights);

}  // namespace bitfold
