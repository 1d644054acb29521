#pragma once

#include <cstdint>

#include "bitfold/compiler/image.hpp"
#include "hw/cost/cost_model.hpp"

namespace bitfold {

/// The size of a layer's mapping, or of several added up. Copies of a layer count in all that
/// the PEs hold, but not in the weights, their bits, the tiles and the host's lists for those.
struct MappingSize {
  uint64_t weights = 0;
  uint64_t weight_bits = 0;
  uint64_t zero_bits = 0;  ///< In two's complement, whatever the encoding.
  uint64_t tiles = 0;
  uint64_t segments = 0;
  uint64_t ous = 0;
  uint64_t dense_ous = 0;  ///< What as many copies need with the mapper `dense`.
  uint64_t row_index_bits = 0;
  uint64_t output_index_bits = 0;
  uint64_t tile_index_bits = 0;  ///< The host's lists of rows and columns that are no run.
  uint64_t absolute_index_bits = 0;
  uint64_t pes = 0;  ///< That hold any of it. Layers share PEs, so this does not add up.

  uint64_t index_bits() const { return row_index_bits + output_index_bits + tile_index_bits; }
  /// Every cell of the OUs' slots, and one for each bit of the PEs' index tables.
  uint64_t cells(const Architecture& arch) const {
    return ous * arch.ou_height * arch.ou_width + row_index_bits + output_index_bits;
  }
  void add(const MappingSize& other);
};

MappingSize measure_mapping(const LayerImage& mapped, const WeightMatrix& weights,
                            const Config& config);

/// Those that the image uses, or `chip.pes` if that is more. A mesh also has all of its budget.
uint64_t chip_pes(const Image& image);

ChipContent chip_content(const Image& image);

}  // namespace bitfold
