#pragma once

#include <span>
#include <vector>

#include "hw/model/tlm/live_slices.hpp"

namespace bitfold::model {

/// What the clocked blocks of the direct datapath would count for a segment, from totals over each
/// group of OUs.
class Activity {
 public:
  Activity(const PeState& state, const Job& job, std::span<const PlaneTables> planes);

  /// All counters but the ADC clips. Only with `job.skip_zeros` do the inputs matter.
  Counters of_vectors(const Job& job, std::span<const uint8_t> inputs, size_t vectors) const;

 private:
  struct Plane {
    PlaneTotals totals;
    std::vector<uint32_t> stalls;        // Of one slice of each group.
    std::vector<uint64_t> slice_cycles;  // Likewise, waits included.
  };

  void count_block(const Job& job, const LiveSlices& slices, size_t vectors,
                   Counters& counters) const;
  /// `walks` is how often the vectors of the block walk the plane, all together.
  static void count_plane(const Job& job, const Plane& plane, bool negative, uint64_t walks,
                          std::span<const LiveGroup> live, Counters& counters);

  const Architecture& arch_;
  std::vector<uint8_t> passes_;  // The slices of each walk over a plane.
  std::vector<Plane> planes_;
};

}  // namespace bitfold::model
