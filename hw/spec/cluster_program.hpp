#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

/// What the clusters of a mesh are told about a layer.
namespace bitfold {

/// The places that an engine picks from a vector, or adds into it.
struct Selection {
  std::vector<uint32_t> places;
  bool is_run = false;  ///< They are consecutive.

  size_t size() const { return places.size(); }
};

/// The segments of one copy of a layer that are in one cluster. The cluster is sent the inputs
/// that any of them needs, and answers with their sums added up.
struct LayerPart {
  struct Segment {
    uint32_t pe;
    uint32_t entry;  ///< In the PE's segment table.
    uint32_t offset;
    Selection rows;  ///< Among the part's rows.
    Selection cols;
  };

  uint32_t cluster = 0;
  Selection rows;  ///< Among the layer's rows.
  Selection cols;
  std::vector<Segment> segments;
};

/// A product's vectors are cut into chunks of nearly equal size, which go to the copies in turn.
struct Chunks {
  uint64_t vectors;
  uint64_t count;

  Chunks(uint64_t all, uint64_t most_each)
      : vectors(all), count((all + most_each - 1) / most_each) {}
  uint64_t first_vector(uint64_t chunk) const { return vectors * chunk / count; }
  uint64_t size(uint64_t chunk) const { return first_vector(chunk + 1) - first_vector(chunk); }
};

struct LayerProgram {
  uint32_t layer = 0;
  uint32_t rows = 0;
  uint32_t cols = 0;
  std::vector<std::vector<LayerPart>> copies;
};

}  // namespace bitfold
