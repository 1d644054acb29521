#pragma once

#include <span>

#include "bitfold/compiler/image.hpp"
#include "sw/map/tile.hpp"

namespace bitfold {

/// Tiles, maps, encodes and places `layers`, which will be run `samples_per_pass` samples at a
/// time. It uses the threads of the caller's arena; the image does not depend on their number.
/// `typical` holds some input vectors of each layer, or is empty.
Image build_image(const std::vector<Layer>& layers, const Config& config, const std::string& source,
                  size_t samples_per_pass, std::span<const InputVectors> typical = {});

/// What a layer is tiled and mapped with: its own mapper, and as many CUs as its weights need.
Config mapping_config(const Layer& layer, const Config& config);

/// One tile's segments, encoded and checked, but not yet placed.
std::vector<SegmentImage> compile_tile(const Tile& tile, const WeightMatrix& weights,
                                       const Config& config, const InputVectors& typical = {});

/// Gives the segments of a layer with few bits an empty plane for each further CU of `chip`.
void add_idle_planes(std::vector<SegmentImage>& segments, const Architecture& chip);

/// Whether the segments, decoded from their bits, add up to exactly the tile's weights.
bool adds_up(std::span<const SegmentImage> segments, const Tile& tile, const WeightMatrix& weights,
             const Architecture& arch);

}  // namespace bitfold
