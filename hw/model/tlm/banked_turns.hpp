#pragma once

#include <algorithm>

#include "hw/model/tlm/live_slices.hpp"
#include "hw/spec/banked_timing.hpp"

namespace bitfold::model {

/// A turn of a banked CU activates one OU, and routes the one before it.
struct OuTurn {
  uint32_t activation_cycles = 1;
  uint32_t beats = 0;
  /// The beats of the OU before it that can pass behind its activations, given enough of those.
  uint32_t hidden_beats = 0;
};

inline uint64_t turn_cycles(uint64_t activating_cycles, uint32_t routed_beats) {
  return std::max<uint64_t>(std::max<uint32_t>(banked::kShortestTurn, 1 + routed_beats),
                            activating_cycles);
}

struct BankedPlane {
  PlaneTotals totals;
  std::vector<OuTurn> ous;
  std::vector<uint32_t> gather_cycles;  ///< By group.
  uint64_t most_cycles = 0;             ///< That one vector can take.
};

/// How a block of vectors would pass through a CU, if each came alone and never had to wait for
/// the loader or the merger.
struct FreeRun {
  static constexpr size_t kFirstGroups = 4;

  /// The cycles in which the first groups enter the stages, and the last group but one.
  std::array<PerVector<uint64_t>, kFirstGroups> first_entries;
  PerVector<uint64_t> late_entry;
  uint64_t stalls;
};

void run_freely(const BankedPlane& plane, std::span<const LiveGroup> live, FreeRun& run);

}  // namespace bitfold::model
