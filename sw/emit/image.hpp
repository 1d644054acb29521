#pragma once

#include <string>
#include <vector>

#include "bitfold/common/files.hpp"
#include "bitfold/hw/spec/address_map.hpp"
#include "bitfold/hw/spec/config.hpp"
#include "bitfold/hw/spec/plane_image.hpp"
#include "bitfold/sw/map/tile.hpp"

namespace bitfold {

struct SegmentImage {
  uint32_t tile = 0;
  uint8_t sign_mask = 0;
  std::vector<PlaneImage> planes;
  std::vector<uint32_t> pes;  ///< Where each copy of the layer has this segment.
};

struct LayerImage {
  std::string name;
  uint32_t rows = 0;
  uint32_t cols = 0;
  std::vector<Tile> tiles;
  std::vector<SegmentImage> segments;

  size_t copies() const { return segments.empty() ? 1 : segments.front().pes.size(); }
};

/// A compiled network: all that is programmed into the PEs, and the host's part.
struct Image {
  Config config;
  std::string source;  ///< The model's file name.
  uint32_t pe_count = 0;
  std::vector<LayerImage> layers;
  Bytes host_program;
};

/// A segment in its PE.
struct Resident {
  uint32_t layer;
  uint32_t segment;
  uint32_t copy;
  SegmentEntry entry;
};

/// Each PE's segment table. Segments follow one another in the order of the image, without gaps
/// between slots, and with each table starting on a byte.
std::vector<std::vector<Resident>> residents_by_pe(const Image& image);

/// Whether the indices are consecutive, so that the first alone describes them.
bool is_run(const std::vector<uint32_t>& indices);

}  // namespace bitfold
