#pragma once

#include <string>
#include <vector>

#include "sw/map/map_tile.hpp"
#include "sw/map/plane.hpp"

namespace bitfold::test {

/// Synthetic weights of `bits` bits: bell-shaped up to `spread`, then clamped; some are zeroed.
WeightMatrix random_weights(size_t rows, size_t cols, int bits, int spread, int zero_percent,
                            uint64_t seed);

Plane random_plane(int rows, int cols, int max_cell, int live_percent, uint64_t seed);

/// The first way in which `ous` break the mapping form or differ from `plane`; empty if none.
std::string fault_in(const std::vector<Ou>& ous, const Plane& plane, const Architecture& arch);

/// The same for the mapping of a whole matrix.
std::string fault_in_mapping(const WeightMatrix& weights, const Config& config,
                             const InputVectors& typical = {});

/// Synthetic inputs, of which about `zero_percent` are zero.
std::vector<uint8_t> random_inputs(size_t count, int zero_percent, uint64_t seed);

struct MappingSize {
  int segments = 0;
  int ous = 0;
  uint64_t index_bits = 0;
  uint64_t absolute_index_bits = 0;
};

MappingSize size_of_mapping(const WeightMatrix& weights, const Config& config);

}  // namespace bitfold::test
