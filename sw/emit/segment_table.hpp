#pragma once

#include "bitfold/compiler/image.hpp"
#include "sw/map/tile.hpp"

namespace bitfold {

/// A segment in its PE.
struct PlacedSegment {
  uint32_t layer;
  uint32_t segment;
  uint32_t copy;
  SegmentEntry entry;
};

/// Each PE's segment table. Segments follow one another in the order of the image, without gaps
/// between slots, and with each table starting on a byte.
std::vector<std::vector<PlacedSegment>> segment_tables(const Image& image);

}  // namespace bitfold
