#pragma once

#include <span>

#include "bitfold/sw/emit/image.hpp"

namespace bitfold {

/// Tiles, maps, encodes and places `layers`, which will be run `samples_per_pass` samples at a
/// time. Tiles are mapped on `threads` threads; the image does not depend on their number.
Image compile_layers(const std::vector<Layer>& layers, const Config& config,
                     const std::string& source, size_t samples_per_pass = 1, int threads = 1);

/// One tile's segments, encoded and checked, but not yet placed.
std::vector<SegmentImage> compile_tile(const Tile& tile, const WeightMatrix& weights,
                                       const Config& config);

/// Whether the segments, decoded from their bits, add up to exactly the tile's weights.
bool adds_up(std::span<const SegmentImage> segments, const Tile& tile, const WeightMatrix& weights,
             const Architecture& arch);

}  // namespace bitfold
