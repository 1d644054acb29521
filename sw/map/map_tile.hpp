#pragma once

#include <cstdint>
#include <vector>

#include "hw/spec/ou.hpp"
#include "sw/map/tile.hpp"

namespace bitfold {

/// One tile's planes in one PE. A cell of plane p weighs 2^(p * cell_bits), and is subtracted if
/// bit p of the sign mask is set.
struct Segment {
  uint8_t sign_mask = 0;
  std::vector<std::vector<Ou>> planes;  ///< One for each CU, lowest bits first.
  uint32_t offset = 0;                  ///< Taken away from every weight that the planes add up to.
};

/// Segments that add up to the tile, by the configured encoding and mapper. No plane has more OUs
/// than a crossbar has slots, and only a segment with an offset can be without OUs. An objective
/// other than `ous` learns from `typical` inputs of the layer what zero skipping will save.
std::vector<Segment> map_tile(const Tile& tile, const WeightMatrix& weights, const Config& config,
                              const InputVectors& typical = {});

}  // namespace bitfold
