#pragma once

#include "sw/schedule/segment_time.hpp"

namespace bitfold {

/// What a layer asks of the PEs in one pass.
struct LayerDemand {
  std::vector<SegmentTime> segments;
  uint64_t vectors = 1;
  uint64_t product_vectors = 1;  ///< In each product but the last, which has the rest.
  uint64_t most_copies = 1;      ///< Beyond one for each vector, they take turns from pass to pass.
  uint64_t chunks_of_a_copy = 1;  ///< About so many in a pass.

  double slowest(double jobs, double count) const;
};

/// How a layer's vectors are dealt to its copies.
struct Deal {
  struct Share {
    double jobs = 0;
    double vectors = 0;
  };

  uint32_t chunk_vectors = 1;
  std::vector<Share> copies;
};

struct Balance {
  std::vector<Deal> layers;
  double cycles = 0;  ///< Of the busiest PE, in one pass.
};

/// Copies layers and sets every segment's PEs, so that the busiest has as little to do as can be
/// found. It aims for no less than `least_cycles`. With `keeps_copies_together`, a copy's segments
/// stay near one another and layers lie along the mesh in their order, at some cost in balance.
Balance balance_pes(Image& image, const std::vector<LayerDemand>& demands, uint32_t pes,
                    double least_cycles, bool keeps_copies_together);

}  // namespace bitfold
