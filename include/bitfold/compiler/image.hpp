#pragma once

#include <memory>
#include <string>
#include <vector>

#include "bitfold/common/path.hpp"
#include "bitfold/compiler/layer.hpp"
#include "bitfold/spec/address_map.hpp"
#include "bitfold/spec/config.hpp"
#include "bitfold/spec/plane_image.hpp"

namespace bitfold {

/// A tile's planes, as one PE holds them. A tile is the sum of its segments.
struct SegmentImage {
  uint32_t tile = 0;               ///< Counts into the layer's tiles.
  uint8_t sign_mask = 0;           ///< Bit c is set if the plane of CU c is subtracted.
  std::vector<PlaneImage> planes;  ///< One for each CU, lowest bits first.
  std::vector<uint32_t> pes;       ///< Where each copy of the layer has this segment.
  /// The planes hold each weight plus this. The host subtracts it, times the sum of the inputs.
  uint32_t offset = 0;
  /// The planes of copy 1 and later, once they are arranged around their own PEs' stuck cells.
  /// Files never hold them.
  std::vector<std::vector<PlaneImage>> copy_planes{};

  const std::vector<PlaneImage>& planes_of(size_t copy) const {
    return copy == 0 || copy > copy_planes.size() ? planes : copy_planes[copy - 1];
  }
};

/// A layer of `rows` inputs and `cols` outputs, mapped and placed.
struct LayerImage {
  std::string name;
  uint32_t rows = 0;
  uint32_t cols = 0;
  std::vector<Tile> tiles;
  std::vector<SegmentImage> segments;

  size_t copies() const { return segments.empty() ? 1 : segments.front().pes.size(); }
};

struct MeshSchedule;

/// A compiled network: all that is programmed into the PEs, and the host's part.
struct Image {
  Config config;
  std::string source;  ///< The model's file name.
  uint32_t pe_count = 0;
  std::vector<LayerImage> layers;
  Bytes host_program;                              ///< Filled only on the way to and from its file.
  std::shared_ptr<const MeshSchedule> schedule{};  ///< The clusters' programs; null on a bus.
};

}  // namespace bitfold
