#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "bitfold/compiler/layer.hpp"
#include "bitfold/spec/architecture.hpp"
#include "bitfold/spec/compiler_settings.hpp"
#include "sw/map/plane.hpp"

namespace bitfold {

/// A tile's weights, row by row.
struct TileWeights {
  int rows = 0;
  int cols = 0;
  std::vector<int8_t> values;
};

/// What one segment stores of each weight.
struct SegmentCode {
  uint8_t sign_mask = 0;
  /// By the weight's byte: the cells of all planes, `cell_bits` each, lowest plane first.
  std::array<uint16_t, 256> cells{};
  uint32_t offset = 0;  ///< How much more than its part of a weight the cells hold.
  /// Each plane is stored beside the other segment's, used or not, so that off currents cancel.
  bool paired = false;

  /// Whether this plane is paired, or any weight at all has a non-zero cell in it.
  bool uses_plane(int plane, const Architecture& arch) const;

  bool operator==(const SegmentCode&) const = default;
};

/// Segments whose values add up to the weight, for every weight of `weights.bits` bits.
using WeightCode = std::vector<SegmentCode>;

/// A segment with this sign mask. Unless it holds every weight, a second one takes
/// 2^(bits - 1) off the outliers, in a single plane.
WeightCode masked_code(uint8_t sign_mask, const Architecture& arch);

/// A sign bit that shares its cell cannot be subtracted alone, so then it gets its own segment.
WeightCode twos_complement_code(const Architecture& arch);

/// The positive weights, and the magnitudes of the negative ones.
WeightCode split_code(const Architecture& arch);

/// Like the split, but a weight is the difference of two numbers with the fewest one-bits: 7 is
/// 8 - 1. For cells of one bit.
WeightCode signed_digit_code(const Architecture& arch);

/// Each weight plus 2^(bits - 1), which is never negative, in one segment.
WeightCode offset_code(const Architecture& arch);

/// The code of an encoding, as far as it does not depend on the weights: `auto` gives two's
/// complement.
WeightCode fixed_code(Encoding encoding, const Architecture& arch);

TileWeights tile_weights(const Tile& tile, const WeightMatrix& weights);

Plane plane_of(const TileWeights& weights, const SegmentCode& code, int plane,
               const Architecture& arch);

}  // namespace bitfold
